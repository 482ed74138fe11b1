% Calling a goal on the elements of lists.

%! maplist(:Goal, ?List)
%  Goal holds for each element of List.
maplist(_, []).
maplist(Goal, [A|As]) :-
    call(Goal, A),
    maplist(Goal, As).

%! maplist(:Goal, ?As, ?Bs)
%  Goal holds for the elements at each position of two lists.
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :-
    call(Goal, A, B),
    maplist(Goal, As, Bs).

%! maplist(:Goal, ?As, ?Bs, ?Cs)
%  Goal holds for the elements at each position of three lists.
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :-
    call(Goal, A, B, C),
    maplist(Goal, As, Bs, Cs).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds)
%  Goal holds for the elements at each position of four lists.
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :-
    call(Goal, A, B, C, D),
    maplist(Goal, As, Bs, Cs, Ds).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es)
%  Goal holds for the elements at each position of five lists.
maplist(_, [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es]) :-
    call(Goal, A, B, C, D, E),
    maplist(Goal, As, Bs, Cs, Ds, Es).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs)
%  Goal holds for the elements at each position of six lists.
maplist(_, [], [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs]) :-
    call(Goal, A, B, C, D, E, F),
    maplist(Goal, As, Bs, Cs, Ds, Es, Fs).
