% Colourings of a pseudo-random graph. If it is a little too dense, the search must exhaust them.

#const n = 60.
#const colours = 6.
#const density = 44.

node(1..n).
edge(X,Y) :- node(X), node(Y), X < Y, (X*X*31 + Y*Y*17 + X*Y*101) \ 1009 \ 100 < density.

1 { colour(X,1..colours) } 1 :- node(X).
:- edge(X,Y), colour(X,C), colour(Y,C).

#show colour/2.
