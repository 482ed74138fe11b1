% The sieve of Eratosthenes: a number removes its multiples.

:- include('../driver.pl').

:- if(\+ current_prolog_flag(dialect, swi)).
:- use_module(library(rose)).

upto(1) <- true.
upto(N) <- N > 1 | M is N - 1, prime(N) + upto(M).
prime(I) + prime(J) <- J mod I =:= 0 | prime(I).

answer(Sum) :-
    rose(upto(3000), Primes),
    aggregate_all(sum(P), member(prime(P), Primes), Sum).

:- else.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint upto(+int), prime(+int).

upto(1) <=> true.
upto(N) <=> N > 1 | M is N - 1, prime(N), upto(M).
prime(I) \ prime(J) <=> J mod I =:= 0 | true.

answer(Sum) :-
    upto(3000),
    aggregate_all(sum(P), find_chr_constraint(prime(P)), Sum).

:- endif.
