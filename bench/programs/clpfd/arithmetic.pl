% Plain integer functions written with #= and its kin in place of is/2, as courses now teach.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(results(Steps, Divisors, Digits)) :-
    numlist(1, 60000, Numbers),
    foldl(add_collatz, Numbers, 0, Steps),
    foldl(add_gcd(720720), Numbers, 0, Divisors),
    factorial(400, Factorial),
    digit_sum(Factorial, Digits).

add_collatz(N, Steps0, Steps) :-
    (   N #= 1
    ->  Steps = Steps0
    ;   (   N mod 2 #= 0
        ->  Next #= N // 2
        ;   Next #= 3 * N + 1
        ),
        Steps1 #= Steps0 + 1,
        add_collatz(Next, Steps1, Steps)
    ).

add_gcd(A, B, Sum0, Sum) :-
    gcd(A, B, Divisor),
    Sum #= Sum0 + Divisor.

gcd(A, 0, A).
gcd(A, B, Divisor) :-
    B #> 0,
    Rest #= A mod B,
    gcd(B, Rest, Divisor).

factorial(0, 1).
factorial(N, Factorial) :-
    N #> 0,
    Before #= N - 1,
    factorial(Before, Smaller),
    Factorial #= N * Smaller.

digit_sum(0, 0).
digit_sum(N, Sum) :-
    N #> 0,
    Rest #= N // 10,
    digit_sum(Rest, Sum0),
    Sum #= Sum0 + N mod 10.
