% A closed knight's tour, which is a Hamiltonian cycle of the board.

#const n = 8.

cell((1..n,1..n)).
jump((X,Y),(X+A,Y+B)) :- cell((X,Y)), cell((X+A,Y+B)), A = (-2;-1;1;2), B = (-2;-1;1;2), |A| != |B|.

1 { next(P,Q) : jump(P,Q) } 1 :- cell(P).
1 { next(P,Q) : jump(P,Q) } 1 :- cell(Q).
reached(Q) :- next((1,1),Q).
reached(Q) :- reached(P), next(P,Q).
:- cell(P), not reached(P).

#show next/2.
