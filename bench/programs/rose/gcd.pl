% The greatest common divisor by subtraction, which takes 200,000 commits in any order.

:- include('../driver.pl').

:- if(\+ current_prolog_flag(dialect, swi)).
:- use_module(library(rose)).

gcd(0) <- true.
gcd(N) + gcd(M) <- N > 0, N =< M | L is M - N, gcd(N) + gcd(L).

answer(Divisor) :-
    rose(gcd(18) + gcd(3600006), [gcd(Divisor)]).

:- else.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint gcd(+int).

gcd(0) <=> true.
gcd(N) \ gcd(M) <=> N > 0, N =< M | L is M - N, gcd(L).

answer(Divisor) :-
    gcd(18),
    gcd(3600006),
    find_chr_constraint(gcd(Divisor)).

:- endif.
