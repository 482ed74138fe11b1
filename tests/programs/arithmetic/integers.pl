% Integer functions around the limits of small integers and of machine words.

:- include(bindings).
:- initialization(main).

main :-
    forall(( cases(Expressions), member(Expression, Expressions) ), show(_ is Expression)).

cases([
    1152921504606846975 + 1, -1152921504606846976 - 1, 9223372036854775807 + 1, -9223372036854775808 - 1,
    -(-9223372036854775808), abs(-9223372036854775808), 4294967296 * 4294967296, 2^64 - 2^64 + 1,
    max_tagged_integer, min_tagged_integer, max_integer, min_integer, sign(-(2^70)), sign(0), +(3)
]).

cases([
    7 // 2, -7 // 2, 7 // -2, -7 // -2, 7 rem 2, -7 rem 2, 7 rem -2, -7 rem -2,
    7 div 2, -7 div 2, 7 div -2, -7 div -2, 7 mod 2, -7 mod 2, 7 mod -2, -7 mod -2, 6 mod -2,
    -9223372036854775808 // -1, -9223372036854775808 rem -1, -9223372036854775808 div -1,
    -(2^70) // 3, -(2^70) div 3, -(2^70) mod 3, 2^70 mod -3, -1 mod 2^70, -1 div 2^70,
    1 // 0, 1 rem 0, 0 mod 0, 2^70 div 0, 1.0 // 2, 1 mod 2.0, 1.5 rem 0
]).

cases([
    1 << 60, 1 << 63, -1 << 63, -1 << 64, 3 << -1, -5 >> 1, 5 >> -2, -1 >> 200, 1 >> 64,
    -(2^70) >> 70, (-(2^70) - 1) >> 70, -(2^130) >> 500, 0 << 2^70, 5 >> 2^70, -5 >> 2^70, 1.0 << 1,
    -6 /\ 2^70 - 1, -(2^70) \/ 5, xor(-1, 2^70), \ (2^70), \ 0, \ 1.0, 1 /\ 2.0,
    msb(1), msb(2^70), msb(0), lsb(48), lsb(2^70), popcount(2^70 - 1), popcount(-1), getbit(5, 2),
    gcd(0, 0), gcd(-12, 18), gcd(2^70, 0), gcd(2^70, 6^40), lcm(4, -6), lcm(0, 0), lcm(3, 0)
]).

cases([
    2^3, 0^0, 2^63, (-2)^63, (-3)^41, 1^(-1), (-1)^(-3), 2^(-1), 0^(-1), 2.0^(-1), 2^2.0,
    1^(2^70), (-1)^(2^70), (-1)^(2^70 + 1), 0^(2^70), powm(3, 2^70, 1000003), powm(3, 0, 1),
    2^(2^40), 1 << (1 << 50), 1 << 2^70, 3^(2^70), 1 >> -(2^70), (2 rdiv 3)^(2^40)
]).

cases([
    1 rdiv 3 + 1 rdiv 6, 1 rdiv 3 * 3, 4 rdiv -6, 1 rdiv 0, 1.0 rdiv 2, (1 rdiv 3) / 2, 1 rdiv 2 + 0.25,
    (2 rdiv 3)^(-2), (-2 rdiv 3)**3, numerator(6 rdiv 4), denominator(6 rdiv 4), denominator(5), numerator(0.5),
    floor(-7 rdiv 2), ceiling(-7 rdiv 2), truncate(-7 rdiv 2), integer(-7 rdiv 2), round(-7 rdiv 2),
    rational(0.1), rationalize(0.1), rationalize(-2.5), rationalize(1.0e20), rational(inf), (1 rdiv 2) mod 2
]).

cases([
    _ + 1, foo, foo(1), 1 + a, [], [0'a], [a], [_], [1, 2], [foo], [1|_], a + _, _ + a, 1 // 0 + a
]).
