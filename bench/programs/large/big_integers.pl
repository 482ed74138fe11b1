% Digits of pi by a spigot, a search for primes, a factorisation and sums of fractions.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- include('../driver.pl').
:- include('../random.pl').

answer(big(Pi, Gap, Factor, Harmonic, Factorial)) :-
    pi_digits(1500, Digits),
    checksum(Digits, Pi),
    Start is 2 ^ 400 + 1,
    next_prime(Start, Prime),
    Gap is Prime - Start,
    Composite is 10000000019 * 1000000000000000003,
    rho(Composite, Factor),
    numlist(1, 2000, Numbers),
    foldl(add_reciprocal, Numbers, 0/1, Numerator/_),
    digit_sum(Numerator, Harmonic),
    foldl(times, Numbers, 1, Product),
    digit_sum(Product, Factorial).

pi_digits(Count, Digits) :-
    spigot(Count, state(1, 0, 1, 1, 3, 3), Digits).

spigot(0, _, []) :- !.
spigot(Count, state(Q, R, T, K, N, L), [N|Digits]) :-
    4 * Q + R - T < N * T,
    !,
    Q1 is 10 * Q,
    R1 is 10 * (R - N * T),
    N1 is 10 * (3 * Q + R) div T - 10 * N,
    Left is Count - 1,
    spigot(Left, state(Q1, R1, T, K, N1, L), Digits).
spigot(Count, state(Q, R, T, K, _, L), Digits) :-
    Q1 is Q * K,
    R1 is (2 * Q + R) * L,
    T1 is T * L,
    N1 is (Q * (7 * K + 2) + R * L) div T1,
    K1 is K + 1,
    L1 is L + 2,
    spigot(Count, state(Q1, R1, T1, K1, N1, L1), Digits).

next_prime(N, N) :- probably_prime(N), !.
next_prime(N, Prime) :- Next is N + 2, next_prime(Next, Prime).

probably_prime(N) :-
    Even is N - 1,
    odd_part(Even, 0, Odd, Twos),
    forall(member(Base, [2, 3, 5, 7, 11, 13]),
           ( power_mod(Base, Odd, N, X), ( X =:= 1 -> true ; reaches_minus_one(X, Twos, N) ) )).

odd_part(N, Twos0, Odd, Twos) :-
    (   N /\ 1 =:= 0
    ->  Half is N >> 1, Twos1 is Twos0 + 1, odd_part(Half, Twos1, Odd, Twos)
    ;   Odd = N, Twos = Twos0
    ).

reaches_minus_one(X, Tries, N) :-
    Tries > 0,
    (   X =:= N - 1
    ->  true
    ;   Square is X * X mod N, Left is Tries - 1, reaches_minus_one(Square, Left, N)
    ).

power_mod(_, 0, _, 1) :- !.
power_mod(Base, Exponent, Modulus, Power) :-
    Half is Exponent // 2,
    power_mod(Base, Half, Modulus, Root),
    (   Exponent mod 2 =:= 0
    ->  Power is Root * Root mod Modulus
    ;   Power is Root * Root * Base mod Modulus
    ).

rho(N, Factor) :- rho(2, 2, N, Factor).

rho(Slow0, Fast0, N, Factor) :-
    step(N, Slow0, Slow),
    step(N, Fast0, Middle),
    step(N, Middle, Fast),
    Divisor is gcd(Slow - Fast, N),
    (   Divisor =:= 1 -> rho(Slow, Fast, N, Factor) ; Factor = Divisor ).

step(N, X, Y) :- Y is (X * X + 1) mod N.

add_reciprocal(K, N0/D0, N/D) :-
    N1 is N0 * K + D0,
    D1 is D0 * K,
    Common is gcd(N1, D1),
    N is N1 // Common,
    D is D1 // Common.

times(X, Y, Z) :- Z is X * Y.

digit_sum(N, Sum) :-
    number_codes(N, Codes),
    foldl(add_digit, Codes, 0, Sum).

add_digit(Code, Sum0, Sum) :- Sum is Sum0 + Code - 0'0.
