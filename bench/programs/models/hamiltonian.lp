% Hamiltonian cycles of a pseudo-random directed graph. The rules for reached/1 loop positively.

#const n = 100.
#const degree = 5.

node(1..n).
arc(X,X \ n + 1) :- node(X).
arc(X,Y) :- node(X), K = 2..degree, Y = (X*X*K + X*K*K*37 + K*101) \ 10007 \ n + 1, X != Y.

1 { next(X,Y) : arc(X,Y) } 1 :- node(X).
1 { next(X,Y) : arc(X,Y) } 1 :- node(Y).
reached(Y) :- next(1,Y).
reached(Y) :- reached(X), next(X,Y).
:- node(X), not reached(X).

#show next/2.
