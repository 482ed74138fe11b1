% Loops stay in constant space when they are compiled as variants, inlined or copied for a closure.
% options: --stack-limit 4m
% skip: gc-stress (too many calls)

:- initialization(main).

count(0, Sum, Sum) :- !.
count(N, Sum0, Sum) :- Sum1 is Sum0 + N, M is N - 1, count(M, Sum1, Sum).

even(0, yes) :- !.
even(N, Answer) :- M is N - 1, odd(M, Answer).
odd(0, no) :- !.
odd(N, Answer) :- M is N - 1, even(M, Answer).

% The results change places at each call.
swap(0, a, b) :- !.
swap(N, X, Y) :- M is N - 1, swap(M, Y, X).

% There are more results than registers for them.
six(0, 1, 2, 3, 4, 5, 6) :- !.
six(N, A, B, C, D, E, F) :- M is N - 1, six(M, A, B, C, D, E, F).

% One result is dropped at each call.
drop(0, last, last) :- !.
drop(N, Kept, dropped) :- M is N - 1, drop(M, Kept, _).

branch(N, Result) :-
    (   N =:= 0 -> Result = done
    ;   N mod 2 =:= 0 -> M is N - 1, branch(M, Result)
    ;   step(N, Result)
    ).
step(N, Result) :- M is N - 1, branch(M, Result).

times(0, _, X, X) :- !.
times(N, Goal, X0, X) :- call(Goal, X0, X1), M is N - 1, times(M, Goal, X1, X).

show(Term) :- write(Term), nl.

main :-
    N = 300001,
    count(N, 0, Sum), show(Sum),
    even(N, Even), show(Even),
    swap(N, X, Y), show(X-Y),
    six(N, A, B, C, D, E, F), show([A, B, C, D, E, F]),
    drop(N, Kept, Dropped), show(Kept-Dropped),
    branch(N, Result), show(Result),
    times(N, succ, 0, Count), show(Count).
