% Calls functions of the C library. Each declaration defines a predicate.

:- foreign(cos(+double, [-double])).
:- foreign(frexp(+double, -int, [-double])).
:- foreign(strstr(+string, +string, [-string])).
:- foreign(is_space(+char), [fct_name(iswspace)]).

:- initialization(main).

%! fixed_point(+Guess, -X)
%  X is its own cosine. The loop compiles to a direct call, with the floats in registers.
fixed_point(Guess, X) :-
    cos(Guess, Next),
    (   abs(Next - Guess) < 1.0e-12
    ->  X = Next
    ;   fixed_point(Next, X)
    ).

main :-
    fixed_point(1.0, X),
    format("cos(~9f) is itself~n", [X]),
    frexp(48.0, Exponent, Fraction),
    format("48 = ~w * 2^~w~n", [Fraction, Exponent]),
    strstr('a needle in a haystack', hay, Rest),
    format("from the hay on: ~w~n", [Rest]),
    exclude(is_space, [a, ' ', '😀', '\n'], Letters),
    format("without spaces: ~w~n", [Letters]).
