% Symbolic rewriting: compiles Church numerals to S, K and I, and reduces 3 to the 7th.

:- include('../driver.pl').

answer(power(Value)) :-
    numeral(3, Three),
    numeral(7, Seven),
    translate(app(Seven, Three), Power),
    count(app(app(Power, next), zero), 0, Value).

numeral(N, lambda(f, lambda(x, Body))) :-
    applications(N, Body).

applications(0, name(x)) :-
    !.
applications(N, app(name(f), Body)) :-
    N1 is N - 1,
    applications(N1, Body).

translate(name(X), name(X)).
translate(app(F, A), app(F1, A1)) :-
    translate(F, F1),
    translate(A, A1).
translate(lambda(X, Body), Term) :-
    translate(Body, Body1),
    abstract(Body1, X, Term).

abstract(name(X), X, i) :-
    !.
abstract(app(F, A), X, app(app(s, F1), A1)) :-
    !,
    abstract(F, X, F1),
    abstract(A, X, A1).
abstract(Term, _, app(k, Term)).

count(Term, N0, N) :-
    unwind(Term, [], Head, Arguments),
    count(Head, Arguments, N0, N).

count(zero, [], N, N).
count(next, [Term], N0, N) :-
    N1 is N0 + 1,
    count(Term, N1, N).

% unwind(+Term, +Stack, -Head, -Arguments): reduces Term, applied to Stack, to head normal form.
unwind(app(F, A), Stack, Head, Arguments) :-
    unwind(F, [A|Stack], Head, Arguments).
unwind(i, [X|Stack], Head, Arguments) :-
    unwind(X, Stack, Head, Arguments).
unwind(k, [X, _|Stack], Head, Arguments) :-
    unwind(X, Stack, Head, Arguments).
unwind(s, [F, G, X|Stack], Head, Arguments) :-
    unwind(F, [X, app(G, X)|Stack], Head, Arguments).
unwind(next, Stack, next, Stack).
unwind(zero, Stack, zero, Stack).
