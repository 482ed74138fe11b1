% Deep and cyclic expressions, and random numbers.
% skip: gc-stress (the terms are large)

:- include(cases).

case(deep_on_the_left) :-
    left_sum(1000000, 0, Sum),
    has_value(Sum, 1000000).
case(deep_on_the_right) :-
    right_sum(1000000, Sum),
    has_value(Sum, 500000.0).
case(cyclic) :-
    Sum = 1 + (2 * 3 - abs(Sum)),
    raises(successor(Sum, _), type_error(expression, _)).
case(shared_is_not_cyclic) :-
    Part = 2^70 + 1,
    squares_cancel(Part).
case(seed_repeats) :-
    draws(First),
    draws(Second),
    First == Second,
    sort(First, [_, _, _|_]).
case(random_in_range) :-
    forall(between(1, 500, _), in_range).
case(every_listed_function_exists) :-
    forall(current_arithmetic_function(Head), evaluable(Head)).

% The body of a case is interpreted, so these put the terms through compiled arithmetic.
has_value(Expression, Value) :-
    Expression =:= Value.

successor(Expression, Next) :-
    Next is Expression + 1.

squares_cancel(Part) :-
    Part * Part - Part * Part =:= 0.

left_sum(0, Sum, Sum) :- !.
left_sum(N, Before, Sum) :-
    M is N - 1,
    left_sum(M, Before + 1, Sum).

right_sum(0, 0) :- !.
right_sum(N, 0.5 + Sum) :-
    M is N - 1,
    right_sum(M, Sum).

draws(Numbers) :-
    set_random(seed(7)),
    findall(N, ( between(1, 5, _), N is random(1000000) ), Numbers).

in_range :-
    Small is random(3),
    between(0, 2, Small),
    Big is random(2^64 + 1),
    between(0, 18446744073709551616, Big),
    Fraction is random_float,
    Fraction > 0,
    Fraction < 1.

evaluable(Head) :-
    term_variables(Head, Arguments),
    twos(Arguments),
    catch(_ is Head, error(evaluation_error(undefined), _), true).

twos([]).
twos([2|Rest]) :-
    twos(Rest).
