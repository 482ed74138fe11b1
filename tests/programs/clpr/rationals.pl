% As reals.pl, for what exact arithmetic changes.

:- use_module(library(clpq)).
:- include(cases).

term_expansion((case(Name) :- Body), [(case(Name) :- Body), (case(Name) :- compiled(Name)), (compiled(Name) :- Body)]).
:- discontiguous(compiled/1).

sum([], 0).
sum([X|Xs], X + Sum) :- sum(Xs, Sum).

case(fractions) :- { X = 1 / 3, Y = 0.1 + X, Z = 2 rdiv 4 * 2 }, [X, Y, Z] == [1r3, 13r30, 1].
case(large) :- { X = 2 ^ 70 + 1 / 3, Y = X - 1180591620717411303424 }, Y == 1r3.
case(negative_power) :- { X = 2 ^ (-2), Y = (-1) ^ (10 ^ 30) }, X-Y == 1r4-1.
case(system) :- { X + Y = 10, X - Y = 3 }, X-Y == 13r2-7r2.
case(no_tolerance) :- { X > 1, X < 1 + 1 / 10 ^ 40 }, var(X).
case(implied) :- { 3 * X >= 1, X + Y =< 1, 3 * Y >= 2 }, X-Y == 1r3-2r3.
case(optimum) :- { X >= 2, Y >= 1, X + 3 * Y =< 9 }, sup(Y, S), S == 7r3, maximize(3 * X + Y), X-Y == 6-1.
case(integers) :- { X >= 0, Y >= 0, 2 * X + 3 * Y >= 25 / 2 }, bb_inf([X, Y], 3 * X + 4 * Y, I, V), I-V == 18-[2, 3].
case(no_integer) :- { 2 * X + 2 * Y = 1, X >= 0, X =< 5 }, \+ bb_inf([X, Y], X, _).
case(roots) :- findall(X, { X * X = 9 / 4 }, [3r2, -3r2]), { Y ^ 2 = 2 }, var(Y).
case(exponent) :- { 8 = 2 ^ X }, X == 3.
case(projection) :- { X = Y / 3 + 1, Y >= 0, Y < 1 }, dump([X], [x], [x >= 1, x < 4r3]).
case(findall) :- findall(X, { 3 * X > 1 }, [Y]), \+ Y = 1r3, copy_term(Y, Z, G), G == [{ Z > 1r3 }].
case(deep) :- length(Xs, 3000), sum(Xs, Sum), { Sum = 3000 }, Xs = [X|Ys], maplist(=(1), Ys), X == 1.
case(binding) :- { X > 0 }, raises(X = 0.5, type_error(rational, 0.5)), raises({ X = a }, type_error(clpq_expression, a)).
case(huge_power) :- raises({ _ = 3 ^ (10 ^ 12) }, resource_error(_)).
