% Functions with float operands or results, and their errors.

:- include(bindings).
:- initialization(main).

main :-
    forall(( cases(Expressions), member(Expression, Expressions) ), show(_ is Expression)).

cases([
    4 / 2, 7 / 2, -7 / 2, 0 / 5, 1 / 0, 0 / 0, 1.0 / 0, 0.0 / 0, 1 / -0.0, 2**3, 2** -1, 0**0, 0** -1,
    0.0**0, (-8)**0.5, (-8.0)**3, 10.0**309, 1.0e308 * 10, 1.0e308 + 1.0e308, 1.0e-308 / 1.0e100,
    10^400 / 10^399, 10^400 / 3, 1 / 10^400, 9007199254740993 / 1, 9007199254740993 / 3
]).

cases([
    - 0.0, -(0.0), abs(-0.0), sign(-0.0), sign(-2.5), 0.0 * -1, copysign(2, -0.0), min(0.0, -0.0), max(0, -0.0),
    max(1, 1.0), min(1.0, 1), max(1, 2.0), min(1, 2.0), max(2^70, 1.0), max(nan, 1), min(1, nan)
]).

cases([
    float(2^53 + 1), float(2^53 + 3), float(2^64 + 2^11), float(2^64 + 2^11 + 1), float(2^200 + 2^147 + 1),
    float(2^1024 - 2^970 - 1), float(2^1024 - 2^970), 2^1024 + 0.0, float(1 rdiv 3), float(1 rdiv 2^1074),
    truncate(1.0e20), truncate(-2.7), floor(-0.5), ceiling(-0.5), floor(9.223372036854775808e18), floor(3),
    round(2.5), round(-2.5), round(-2.6), round(0.49999999999999994), integer(2.5), integer(-2.5),
    truncate(inf), round(nan), float_integer_part(-2.5), float_fractional_part(-2.5), float_integer_part(3)
]).

cases([
    sqrt(4), sqrt(-1), sqrt(-0.0), exp(0), exp(1000), log(1), log(0), log(-1), log(0.0), log2(8), log(2, 8),
    log10(1000), round(log(10^400)), log2(2^5000), log(1, 2), sin(0), cos(0), tan(0), cot(0), asin(1), asin(2),
    acos(1), acos(-2), atan(1) * 4, atan2(0, -1), atan2(0, 0), atan(1, 0), acot(0), sinh(0), cosh(1000), tanh(100),
    asinh(0), acosh(1), acosh(0), atanh(0), atanh(1), erf(0), erfc(0), lgamma(1), nexttoward(1, 2),
    pi, e, epsilon, inf, -inf, nan, inf + 1, inf - inf, nan + 1, 1 / inf, random(1), random(0), random(1.0)
]).
