% Constraints in static clauses, which the compiler sees, mean what they mean when called.

:- use_module(library(clpfd)).
:- include(cases).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

size([], 0).
size([_|Xs], N) :- N #> 0, N #= M + 1, size(Xs, M).

sign(N, Sign) :- zcompare(Order, N, 0), order_sign(Order, Sign).
order_sign(<, -1).
order_sign(=, 0).
order_sign(>, 1).

add(X, Y, Z) :- Z #= X + Y.
multiply(X, Y, Z) :- Z #= X * Y.
power(X, Y, Z) :- Z #= X ^ Y.
divisions(X, Y, [A, B, C, D]) :- A #= X // Y, B #= X div Y, C #= X rem Y, D #= X mod Y.
same(X, Y) :- X #= Y.
less(X, Y) :- X #< Y.
differs(X, Y) :- X #\= Y.
smaller(X, Y, Z) :- ( X #=< Y -> Z = X ; Z = Y ).
not_less(X, Y) :- \+ X #< Y.
is_even(X, Truth) :- X mod 2 #= 0 #<==> Truth.
quotient_above(X, Y, Z) :- X // Y #> Z.
in_range(X, Low, High) :- X in Low..High.
in_domain(X, Domain) :- X in Domain.
misspelt(X) :- X #= one + 1.
first_positive(X, Y, Which) :- X #> 0, !, Which = first(Y).
first_positive(_, _, none).
own_successor(X) :- X #= X + 1.
local_only :- X #= Y + 1, Y #> 5, X #< 3.

case(forwards) :- factorial(25, F), F == 15511210043330985984000000.
case(backwards) :- findall(N, factorial(N, 120), [5]), findall(N, factorial(N, 1), [0, 1]), \+ factorial(_, 3).
case(generating) :- findall(N-F, limit(4, factorial(N, F)), [0-1, 1-1, 2-2, 3-6]).
case(lengths) :- size([a, b], N), N == 2, findall(Xs, size(Xs, 2), [[_, _]]).
case(signs) :- maplist(sign, [-5, 0, 100000000000000000000], [-1, 0, 1]).
case(every_mode) :- add(1, 2, C), C == 3, add(1, B, 3), B == 2, add(A, 2, 3), A == 1, add(1, 2, 3), \+ add(1, 2, 4).
case(past_a_word) :-
    Max is 1 << 60 - 1, add(Max, 1, A), A =:= 1 << 60, multiply(Max, Max, B), B =:= Max * Max,
    power(3, 100, C), C =:= 3 ^ 100, less(B, C), \+ less(C, B), differs(B, C).
case(big_backwards) :- Big is 2 ^ 100, add(X, 1, Big), X =:= Big - 1, multiply(4, Y, Big), Y =:= 2 ^ 98.
case(big_later) :- multiply(X, X, Y), X = 10000000000000, Y =:= 10 ^ 26.
case(big_value) :- less(0, X), X is 10 ^ 24, less(0, Y), \+ Y is -(10 ^ 24).
case(divisions) :- divisions(-7, 2, [-3, -4, -1, 1]), divisions(7, -2, [-3, -4, 1, -1]).
case(zero_divisor) :- \+ divisions(7, 0, _), \+ quotient_above(1, 0, -5).
case(negative_exponent) :- \+ power(2, -1, _), \+ power(0, -1, _), power(-1, -3, -1), power(1, -2, 1).
case(expression_argument) :- add(1 + 2, X * 2, 7), X == 2, same(Y, 2 * 3), Y == 6, less(1 + 1, 3).
case(result_is_expression) :- add(1, 2, X + 1), X == 2, add(1, 2, 1 + 2).
case(not_integers) :-
    raises(add(1.0, 2, _), domain_error(clpfd_expression, 1.0)), raises(less(1, 2.5), domain_error(clpfd_expression, 2.5)),
    raises(add(1, 2, a), domain_error(clpfd_expression, a)), raises(add(1, 2, 3.0), domain_error(clpfd_expression, 3.0)),
    raises(same(pi, _), domain_error(clpfd_expression, pi)), raises(misspelt(_), domain_error(clpfd_expression, one)).
case(constrained_result) :- Z in 0..2, \+ add(1, 2, Z), add(1, 1, Z), Z == 2.
case(wakes) :- freeze(Z, Woken = true), add(1, 2, Z), Woken == true.
case(conditions) :- smaller(1, 2, 1), smaller(2, 1, 1), smaller(X, 5, Z), Z == X, fd_sup(X, 5).
case(negation) :- not_less(2, 1), \+ not_less(_, 1), X #> 3, not_less(X, 1).
case(cuts) :- first_positive(0, a, none), X #< 0, first_positive(X, a, none), first_positive(Y, a, first(a)), fd_inf(Y, 1).
case(reified) :- is_even(4, 1), is_even(-3, 0), is_even(X, 1), X in 3..5, indomain(X), X == 4.
case(ranges) :-
    in_range(X, 1, 3), fd_dom(X, 1..3), in_range(Y, inf, 0), fd_dom(Y, inf..0), in_range(2, 1, sup), \+ in_range(_, 2, 1),
    in_domain(Z, 1 \/ 3), fd_size(Z, 2), raises(in_range(_, _, 3), instantiation_error).
case(impossible) :- \+ own_successor(_), \+ own_successor(1), \+ local_only.
