% One colouring of a large, sparse graph. Most of the work is grounding.

#const n = 20000.

node(1..n).
edge(X,(X*K + K*K) \ n + 1) :- node(X), K = (7;31;101), X != (X*K + K*K) \ n + 1.

1 { colour(X,1..5) } 1 :- node(X).
:- edge(X,Y), colour(X,C), colour(Y,C).

#show colour/2.
