% Clauses that are refused while they are compiled.
% exit: 1
% build: fails

:- use_module(library(rose)).
:- initialization(main).

fine(X) <- Y is X + 1, p(Y) + q(Y).
shared <- p(Item) + r + q(Item).
branch(X) <- ( X = 1 -> Y = 1, p(Y) ; p(Y) + q(Y) ).
a + 1 <- true.
_ + b <- true.
(a, b) <- true.
c <- d + 7.
:- rose_atom(e).

double(1).
double(2) <- true.

main :-
    rose(fine(1), Rest),
    writeq(Rest),
    nl.
