% The usual model of n queens, with a constraint for each pair on a diagonal.

#const n = 8.

1 { queen(R,1..n) } 1 :- R = 1..n.
1 { queen(1..n,C) } 1 :- C = 1..n.
:- queen(R1,C1), queen(R2,C2), R1 < R2, R2 - R1 = |C2 - C1|.
