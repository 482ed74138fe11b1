% Floats that have no box survive collections, choice points, errors and calls of the runtime.

:- initialization(main).

halve(0, X, Y, X-Y) :- !.
halve(N, X, Y, R) :- M is N - 1, U is Y / 2.0, V is X + 0.25, halve(M, U, V, R).

% Each turn takes heap, so the loop is interrupted with floats in its registers.
churn(0, X, _, X) :- !.
churn(N, X, Step, R) :- M is N - 1, Y is X + Step, functor(T, f, 300), arg(1, T, Y), churn(M, Y, Step, R).

% The runtime's own float arithmetic must leave these alone.
waves(0, A, B, C, [A, B, C]) :- !.
waves(N, A, B, C, R) :- M is N - 1, S is sin(0.0) + cos(0.0), D is A + S, waves(M, B, C, D, R).

steps(X, X).
steps(X, Y) :- X < 2.0, Z is X + 0.5, steps(Z, Y).

square(X) :- Y is X * X, square(Y).

seven(0, A, B, C, D, E, F, t(A, B, C, D, E, F)) :- !.
seven(N, A, B, C, D, E, F, R) :- M is N - 1, G is A + 1.0, seven(M, B, C, D, E, F, G, R).

show(Term) :- writeq(Term), nl.

main :-
    halve(3000, 8.0, 1.0, H), show(H),
    churn(4000, 0.0, 0.5, C), show(C),
    waves(3000, 1.0, 2.0, 3.0, W), show(W),
    findall(S, steps(0.5, S), Steps), show(Steps),
    catch(square(2.0), error(Error, _), show(Error)),
    seven(1200, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, T), show(T).
