% Constraints on the variables of a clause go with it when it is suspended.

:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- include(cases).

:- table counted/1, halved/1.
counted(0).
counted(N) :- Next #= M + 2, Next #< 7, counted(Found), M = Found, N = Next.
halved(1).
halved(N) :- {2 * Half = M, Half >= 1r8}, halved(Found), M = Found, N = Half.

case(finite_domains) :- findall(N, counted(N), [0, 2, 4, 6]).
case(rationals) :- findall(N, halved(N), [1, 1r2, 1r4, 1r8]).
case(constrained_call) :- N #> 0, raises(counted(N), type_error(free_of_attvar, _)).
