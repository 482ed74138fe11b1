:- module(graphs, [connected/2, best/1, unsure/0, hidden/0]).

:- table connected/2, step/2, best(lattice(larger/3)), unsure/0, secret/0.

connected(X, Y) :- step(X, Y).
connected(X, Y) :- connected(X, Z), step(Z, Y).

step(1, 2).
step(2, 1).

best(X) :- member(X, [1, 3, 2]).

larger(X, Y, Z) :- Z is max(X, Y).

unsure :- tnot(unsure).
secret :- tnot(secret).
hidden :- secret.
