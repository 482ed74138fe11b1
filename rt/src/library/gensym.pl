%% library(gensym)
% Numbered atoms. The counts are shared between threads.

:- dynamic(system:gensym_base/1).

%! gensym(+Base, -Atom)
%  Atom is Base followed by the next number for it, from 1.
gensym(Base, Atom) :-
    atom_concat('$gs_', Base, Key),
    flag(Key, Before, Before + 1),
    (   Before =:= 0,
        \+ gensym_base(Base)
    ->  assertz(system:gensym_base(Base))
    ;   true
    ),
    Number is Before + 1,
    atomic_list_concat([Base, Number], Atom).

%! reset_gensym(+Base)
%  Numbers for Base start again.
reset_gensym(Base) :-
    atom_concat('$gs_', Base, Key),
    flag(Key, _, 0).

%! reset_gensym
%  All numbers start again.
reset_gensym :-
    forall(gensym_base(Base), reset_gensym(Base)).
