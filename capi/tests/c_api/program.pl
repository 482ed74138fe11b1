% The compiled program of client.c. No start-up goal reaches most of it.
:- use_module(library(clpfd)).
:- require([add/3]).
:- dynamic(started/1).
:- dynamic(upto/2).

:- add(1, 2, Sum), assertz(started(Sum)).
:- initialization(assertz(started(last))).
:- initialization(halt(9), main).

unreached(0, Sum, Sum) :- !.
unreached(N, Sum0, Sum) :-
    add(Sum0, N, Sum1),
    M is N - 1,
    unreached(M, Sum1, Sum).

counted(All) :- findall(N, upto(3, N), All).

root(Square, Root) :- Root in 0..100, Root * Root #= Square, label([Root]).

:- table reach/1.
reach(1).
reach(N) :- reach(M), M < 3, N is M + 1.

:- foreign(client_double(+integer, -integer)).

inner:hidden(found).

:- foreign(client_lacks(+integer)).
