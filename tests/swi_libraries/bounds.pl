:- use_module(library(clp/bounds)).
:- include(queries).

money(Vs) :-
    Vs = [S, E, N, D, M, O, R, Y], Vs in 0..9, all_different(Vs), M #= 1, S #> 7, O #< 2,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y,
    label(Vs).

query(money(_)).
query(([X, Y] in 1..6, X * Y #= 12, X #< Y, label([X, Y]))).
query((X in 0..3, B in 0..1, (X #> 1) #<=> B, label([X, B]))).
query(([X, Y] in 0..3, sum([X, Y], #=, 5), labeling([ff], [X, Y]))).
query((X in 1..3, X #> 3)).
