% Comparison of values, and the predicates that relate numbers.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    1 =:= 1.0, 0.0 =:= -0.0, 1 =\= 1, 2^70 > 2^69, -(2^70) < 1, 1 rdiv 3 < 0.34, 2^1024 < inf, 2^1024 > 1.0e308,
    9007199254740993 > 9007199254740992.0, nan =:= nan, nan =\= nan, nan < 1, nan >= 1, _ < a, a < _,
    3 is 1 + 2, 3.0 is 1 + 2, a is 1
]).

cases([
    succ(0, _), succ(_, 1), succ(_, 0), succ(1, 3), succ(_, _), succ(a, _), succ(-1, _), succ(1, a), succ(_, 1.0),
    succ(1152921504606846975, _), succ(_, 1152921504606846976), succ(9223372036854775807, _),
    plus(1, 2, _), plus(1, _, 3), plus(_, 2, 3), plus(_, _, 3), plus(a, 1, _), plus(0.5, 1, _),
    divmod(-7, 2, _, _), divmod(7, 0, _, _), divmod(7.0, 2, _, _), divmod(_, 2, _, _),
    rational(1r2), rational(1), rational(0.5), rational(-2r6, _, _), rational(5, _, _), rational(a, _, _),
    current_arithmetic_function(sin(_)), current_arithmetic_function(sin(_, _)), current_arithmetic_function(1),
    set_random(_), set_random(colour(1)), set_random(seed(_)), set_random(seed(random))
]).
