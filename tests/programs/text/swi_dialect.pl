% Under SWI-Prolog's dialect, the text predicates of ISO take any text.

:- set_prolog_flag(dialect, swi).

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    atom_length(123, _), atom_length(a, -1), atom_concat(a, 1, _), atom_concat(_, 3, 123), atom_chars(1.5, _),
    atom_chars(_, [0'a, 0'b]), atom_codes(_, [a, b]), atom_codes(_, abc), sub_atom(123, 1, 1, _, _),
    sub_atom(abc, -1, _, _, _), number_codes(_, ['1', '2']), arg(-1, f(a), _)
]).
