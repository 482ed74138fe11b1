% What library(clpfd) concludes without search. Programs for SWI-Prolog rely on this much.

:- use_module(library(clpfd)).
:- include(cases).

has(X, Domain) :- fd_dom(X, Found), ( Found == Domain -> true ; throw(domain(Found)) ).

case(either_way) :- X #= 1 + 2, X == 3, 3 #= Y + 2, Y == 1, 2 * Z #= 10, Z == 5, \+ 2 * _ #= 7.
case(unbounded) :- X #> 3, has(X, 4..sup), Y #\= 20, has(Y, inf..19 \/ 21..sup), Z #=< -1, has(Z, inf.. -1).
case(equations) :- 4 * X + 2 * Y #= 24, X + Y #= 9, [X, Y] ins 0..sup, X-Y == 3-6.
case(equal_variables_are_one) :- X #= Y, X == Y.
case(holes_through_an_offset) :- X #= Y + 2, Y in 1 \/ 3 \/ 5, has(X, 3 \/ 5 \/ 7).
case(holes_through_negation) :- X #= -Y, Y in 1 \/ 3 \/ 5, has(X, -5 \/ -3 \/ -1).
case(absolute) :- abs(X) #= 3, has(X, -3 \/ 3), Y #= abs(Z), Z in -5 \/ -3 \/ 2, has(Y, 2..3 \/ 5).
case(distance) :- X in 1..5, abs(X - 3) #\= 1, has(X, 1 \/ 3 \/ 5).
case(roots) :- X * X #= 144, has(X, -12 \/ 12), \+ Y * Y #= 2, Z ^ 3 #= -27, Z == -3, W ^ 2 #= 49, has(W, -7 \/ 7).
case(logarithm) :- 2 ^ X #= 1024, X == 10, \+ 2 ^ _ #= 1000.
case(factors) :- X * Y #= 12, has(X, -12.. -1 \/ 1..12), X = -3, Y == -4.
case(quotients) :- Y in -7..7, X #= Y // 2, has(X, -3..3), Z #= Y div 2, has(Z, -4..3).
case(remainders) :- X #= _ mod 3, has(X, 0..2), Y #= _ mod -3, has(Y, -2..0), Z #= _ rem 3, has(Z, -2..2).
case(extremes) :- Y in 1..5, Z in 3..9, A #= min(Y, Z), has(A, 1..5), B #= max(Y, Z), has(B, 3..9).
case(no_value) :- \+ _ #= 1 // 0, \+ _ #= 1 mod 0, \+ _ #= _ // 0, \+ _ #= 2 ^ -1, _ // 0 #= _ #<==> B, B == 0.
case(powers) :- X #= 0 ^ 0, X == 1, Y #= (-1) ^ -3, Y == -1.
case(exact_division) :- X #= 6 rdiv 2, X == 3, \+ _ #= 7 rdiv 2.
case(bits) :-
    maplist(#=, Values, [5 /\ 3, 5 \/ 3, 5 xor 3, \ 5, 1 << 4, 256 >> 2, msb(1000), lsb(8), popcount(255)]),
    Values == [1, 7, 6, -6, 16, 64, 9, 3, 8],
    X #= Y /\ 1, Y = 5, X == 1.
case(marked_variables) :- #(X) #= ?(Y) + 1, Y = 2, X == 3.
case(same_variable) :- \+ X #= X + 1, \+ ( X #< Y, X = Y ), \+ ( X #\= Y, X = Y ), \+ ( X #= Y + 1, X = Y ).
case(propagation_ends) :- ignore(( X #> Y, Y #> X, X #> 0 )), ignore(Z #> abs(Z)), ignore(( W #> W * W, W #> 0 )).
case(domains) :-
    X in 1..3 \/ 5..7 \/ 4, has(X, 1..7), Y in 1..3 \/ 7..5, has(Y, 1..3), \+ _ in 3..1, Z in 5, Z == 5,
    U in \ 3, has(U, inf..2 \/ 4..sup), V in {1, 3}, has(V, 1 \/ 3).
case(unified) :- X in 1..3, Y in 3..5, X = Y, X == 3, A in 1..3, B in 4..5, f(A, B) \= f(C, C).
case(bound_together) :- X #< Y, f(X, Y) \= f(2, 1), f(X, Y) = f(1, 2).

case(truth_from_domains) :- X #= Y #<==> B, X in 0..3, Y in 4..5, B == 0, Z #= 2 #<==> C, Z in 1 \/ 3, C == 0.
case(truth_from_aliasing) :- X #= Y #<==> B, X = Y, B == 1.
case(truth_of_membership) :- X in 1..3 #<==> B, has(B, 0..1), \+ \+ ( X in 5..6, B == 0 ), X in 1..2, B == 1.
case(disjunction_of_values) :- X #= 3 #\/ X #= 5, has(X, 3 \/ 5).
case(negated_membership) :- #\ X in -3..0 \/ 10..80, has(X, inf.. -4 \/ 1..9 \/ 81..sup).
case(connectives) :- A #==> B, B #\ C, C #\/ D, E #<== D, #\ F, F #<==> #\ A, [A, B, C, D, E, F] == [1, 1, 0, 1, 1, 0].
case(reified_table) :- tuples_in([[X]], [[1]]) #<==> B, X = 2, B == 0.

case(all_different) :- all_different([X, Y, 1]), [X, Y] ins 1..3, has(X, 2..3), X = 2, Y == 3.
case(all_distinct) :- \+ ( Xs = [_, _, _], Xs ins 1..2, all_distinct(Xs) ), all_distinct([X, Y, Z]), [X, Y] ins 1..2, Z in 1..3, Z == 3.
case(sum) :- sum([X, Y, Z], #=, 100), [X, Y, Z] ins 0..sup, has(X, 0..100), sum([1, 2], #=, W + 1), W == 2, sum([], #=, 0).
case(scalar_product) :- scalar_product([2, 3], [X, Y], #=<, 12), [X, Y] ins 0..sup, has(X, 0..6), has(Y, 0..4).
case(element) :- element(I, [10, 20, 30], V), has(V, 10 \/ 20 \/ 30), V #> 15, has(I, 2..3), \+ element(_, [], _).
case(element_of_variables) :- A in 1..2, B in 5..6, element(I, [A, B], V), has(V, 1..2 \/ 5..6), V = 6, I-B == 2-6.
case(tuples) :- tuples_in([[X, Y]], [[1, 2], [1, 5], [4, 0], [4, 3]]), X = 4, has(Y, 0 \/ 3), \+ tuples_in([[_]], []).
case(cardinality) :- global_cardinality([X, Y, Z], [1-2, 3-N]), has(X, 1 \/ 3), X = 3, Y = 1, Z-N == 1-1.
case(cardinality_cost) :- global_cardinality([X, Y], [1-1, 2-1], [cost(C, [[1, 5], [7, 2]])]), X = 1, Y-C == 2-3.
case(circuit) :- circuit([]), circuit([A]), A == 1, circuit([X, Y, Z]), has(Y, 1 \/ 3), X = 2, Y-Z == 3-1.
case(cumulative) :- cumulative([task(0, 3, E, 1, _), task(S, 2, 5, 1, _)]), E-S == 3-3, \+ cumulative([task(0, 3, _, 2, _)]).
case(disjoint) :- disjoint2([r(0, 2, 0, 2), s(X, 2, 0, 2)]), X in 0..2, X == 2.
case(counters) :-
    automaton([3-1, 4-0], V-_, [1, 0], [source(a), sink(a)], [arc(a, 0, a, [C, D + V]), arc(a, 1, a, [C + V, D])],
              [C, D], [0, 0], Finals),
    Finals == [3, 4].
case(compound_states) :- automaton([X], [source(s(1)), sink(s(2))], [arc(s(1), 7, s(2))]), X == 7.
case(lex_chain) :- lex_chain([[1, X], [1, 2]]), X in 0..5, has(X, 0..2), lex_chain([]).
case(chain) :- chain([1, X, Y, 4], #<), X-Y == 2-3.
case(zcompare) :- zcompare(A, X, 2), X #> 5, A == (>), zcompare(B, Y, Y), B == (=), zcompare(C, Z, 0), C = (<), has(Z, inf.. -1).
case(transpose) :-
    transpose([[1, 2, 3], [4, 5, 6]], [[1, 4], [2, 5], [3, 6]]), transpose([], []), transpose([[], []], []),
    \+ transpose([[1], [2, 3]], _).

case(reflection) :- X in 1..3 \/ 7..sup, fd_var(X), fd_inf(X, 1), fd_sup(X, sup), fd_size(X, sup).
case(reflection_of_others) :- \+ fd_var(_), \+ fd_var(1), has(3, 3..3), has(_, inf..sup), fd_size(3, 1), fd_inf(_, inf).
case(degree) :- X #\= _, X #< _, fd_degree(X, 2), fd_degree(1, 0).
case(sets) :-
    X in 1..3 \/ 5, fd_set(X, Set), fdset_to_list(Set, [1, 2, 3, 5]), fdset_size(Set, 4),
    fdset_complement(Set, Others), Y in_set Others, has(Y, inf..0 \/ 4 \/ 6..sup).
