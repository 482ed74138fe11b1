:- use_module(library(clp/clpfd)).
:- include(queries).

queens(N, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling([ff], Qs).
safe([]).
safe([Q|Qs]) :- foldl(apart(Q), Qs, 1, _), safe(Qs).
apart(Q, R, D, E) :- Q #\= R, abs(Q - R) #\= D, E #= D + 1.
factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).
residue(Goal, Goals) :- Goal, copy_term(Goal, Goal, Goals).

query(queens(6, _)).
query(factorial(25, _)).
query(once(factorial(_, 120))).
query((X in 1..20, X mod 3 #= 1, X #\= 7, fd_dom(X, _))).
query((Vs = [_, _, _], Vs ins 1..3, all_distinct(Vs), chain(Vs, #>), label(Vs))).
query(once(([X, Y] ins 0..9, X + 2*Y #=< 13, labeling([max(X*Y)], [X, Y])))).
query((X in 0..3, X #> 1 #<==> B, label([X, B]))).
query((length(Vs, 4), circuit(Vs), label(Vs))).
query((Vs = [_, _, _], global_cardinality(Vs, [1-2, 5-1]), label(Vs))).
query((tuples_in([[X, Y]], [[1, 2], [2, 3], [3, 5]]), X + Y #> 3, label([X, Y]))).
query(residue(_ #> _ + 2, _)).
query(label([_])).
query(_ #= a).
