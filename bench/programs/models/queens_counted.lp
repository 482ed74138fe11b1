% n queens, with a bound for each diagonal.

#const n = 8.

{ queen(R,1..n) } = 1 :- R = 1..n.
{ queen(1..n,C) } = 1 :- C = 1..n.
:- 2 { queen(D-C,C) : C = 1..n }, D = 2..2*n.
:- 2 { queen(D+C,C) : C = 1..n }, D = 1-n..n-1.
