% Where SWI-Prolog's arithmetic differs from ISO's.

:- set_prolog_flag(dialect, swi).

:- include(bindings).
:- initialization(main).

main :-
    forall(( cases(Expressions), member(Expression, Expressions) ), show(_ is Expression)).

cases([
    4 / 2, 7 / 2, 2^70 / 2^68, 2^70 / 3, -9223372036854775808 / -1, 2**3, 2**100, 2** -1, -1** -3,
    0** -1, 0^(-1), 2^(-1), 2.0**0, 1**2.0, 2**0.5, round(-2.5), atan2(0, 0)
]).
