% Lambdas, aggregates, sequences of solutions, options and subterms.
:- set_prolog_flag(double_quotes, codes).
:- use_module(library(yall)).
:- use_module(library(aggregate)).
:- use_module(library(solution_sequences)).
:- use_module(library(option)).
:- use_module(library(occurs)).
:- use_module(library(terms)).
:- use_module(library(gensym)).
:- use_module(library(random)).
:- use_module(library(error)).
:- multifile(error:has_type/2).
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.
:- initialization(main).

main :-
    forall(case(Answer, Goal), show(Answer, Goal)).

:- include(answers).

case(L, (maplist([X, Y]>>(Y is X * 2), [1, 2], L))).
case(Y, (call([X]>>(Y = X), 1) ; call({Y}/[X]>>(Y = X), 2) ; call([]>>member, Y, [3]) ; call({Y}/member(Y), [4]))).
case(S, (foldl([X, A, B]>>(B is A + X), [1, 2, 3], 0, S))).
case(x, (call(a/true, 1))).
case(R, (member(S, [count, sum(X), max(X), min(X), max(X, Y), min(X, Y), bag(Y), set(X), r(count, max(X))]), aggregate_all(S, member(X-Y, [2-a, 3-b, 1-c, 3-d]), R))).
case(R, (member(S, [count, sum(X), max(X), bag(X)]), aggregate_all(S, member(X, []), R))).
case(Y-R, (aggregate(sum(X), member(X-Y, [1-a, 2-b, 3-a]), R))).
case(R, (aggregate_all(count, X, member(X, [1, 1, 2]), R))).
case(L, (length(L, 2), foreach(member(I, [1, 2]), nth1(I, L, I)))).
case(X, (limit(2, offset(3, between(1, inf, X))))).
case(X-N, (call_nth(member(X, [a, b]), N) ; N = 2, call_nth(member(X, [a, b, c]), N))).
case(X, (distinct(X, member(X, [a, f(_), b, a, f(_), 1, 1.0])))).
case(N, (aggregate_all(count, distinct(X, ( between(1, 300, Y), X is Y mod 100 )), N))).
case(X-Y, (order_by([desc(X), asc(Y)], member(X-Y, [1-b, 2-c, 1-a])))).
case(X-L, (group_by(X, Y, member(X-Y-_, [1-a-x, 2-b-y, 1-c-z]), L))).
case(V, (option(a(V), [b(1), a=2]) ; option(a(V), [], 3) ; select_option(a(_), [a(1), b(2)], V) ; merge_options([b(1)], [b(2), a=3], V))).
case(X, (sub_term(X, f(a, g(b))))).
case(N, (occurrences_of_term(f(_), g(f(1), f(f(2))), N) ; occurrences_of_var(X, f(X, _, X), N))).
case(T, (mapargs(succ, f(1, 2), T) ; mapsubterms([a, b]>>true, f(a, [a, c]), T) ; term_subsumer(f(a, a, c), f(b, b, c), T))).
case(S-L, (term_factorized(f(g(a), g(a)), S, L))).
case(A-B-C, (gensym(n, A), gensym(n, B), reset_gensym, gensym(n, C))).
case(S, (random_permutation([c, a, b], P), msort(P, S) ; randseq(3, 3, P), msort(P, S) ; random_between(4, 4, S) ; random_member(S, []))).
case(x, (getrand(S), random(A), setrand(S), random(A))).
case(X, (member(X, [1, 2]), is_of_type(even, X))).
case(x, (must_be(even, 3))).
case(x, (must_be(odd, 3))).
case(x, (must_be(list(integer), [1|x]))).
