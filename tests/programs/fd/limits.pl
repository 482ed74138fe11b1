% skip: gc-stress (the terms are large)
% Long work can be interrupted, and large or cyclic terms do no harm.

:- use_module(library(clpfd)).
:- include(cases).

ends(Goal) :- catch(call_with_time_limit(0.1, \+ Goal), time_limit_exceeded, true), X + 1 #= 3, X == 2.
is_refused(Goal) :- catch(( Goal, fail ), error(_, _), true).
pigeons(Xs) :- length(Xs, 21), Xs ins 1..20, all_different(Xs).
plus_term(X, Sum, Sum + X).
or_term(X, Formula, X #\/ Formula).

case(slow_propagation) :- ends(( [X, Y, Z] ins 0..1000000000000000, X #< Y, Y #< Z, Z #< X )).
case(slow_product) :- ends(( [X, Y] ins 1..1000000000000000, 2 * X #= 2 * Y + Z, Z * Z #= 1, indomain(Z) )).
case(slow_search) :- ends(( pigeons(Xs), label(Xs) )).
case(slow_optimisation) :- ends(( pigeons([X|Xs]), labeling([ff, max(X)], [X|Xs]) )).
case(endless_indexicals) :- ignore(( X in dom(Y) + 1, Y in dom(X), X #> 0 )), ignore(( Z in \ (inf..min(Z)), Z #> 0 )).
case(long_sum) :- length(Xs, 20000), Xs ins 0..1, foldl(plus_term, Xs, 0, Sum), Sum #= 20000, maplist(==(1), Xs).
case(long_disjunction) :- length(Xs, 5000), foldl(or_term, Xs, Last, Formula), Formula #<==> 1, maplist(=(0), Xs), Last == 1.
case(long_chain) :- length(Xs, 5000), chain(Xs, #<), Xs = [0|_], last(Xs, Last), fd_inf(Last, 4999).
case(many_holes) :- X in 0..1000000, findall(Hole, ( between(1, 1000, N), Hole is N * 997 ), Holes), maplist(#\=(X), Holes), fd_size(X, 999001).
case(cyclic_expression) :- X = X + 1, is_refused(_ #= X), Y = Y * Y, is_refused(_ #< Y).
case(cyclic_formula) :- F = (#\ F), is_refused(F #<==> _), G = (_ #/\ G), is_refused(G #<==> 1).
case(cyclic_domain) :- D = 1 \/ D, is_refused(_ in D).
case(cyclic_list) :- L = [_|L], is_refused(all_different(L)), is_refused(L ins 1..2), is_refused(label(L)), is_refused(sum(L, #=, 1)).
