% Finds a solution, or the best one, of constraints over integers, for clp_value/2 and clp_min/2.

%! '$fd_solution'(+Aim, +Values, -Undecided)
%  Binds Values as in a solution; if Aim is min or max, in one that is best for the first of them.
%  Binds only Undecided if the domains are infinite and no answer is found near their bounds.
'$fd_solution'(Aim, Values, Undecided) :-
    catch(system:solution_for(Aim, Values), '$fd_undecided', Undecided = true).

solution_for(any, Values) :-
    solution_of(Values).
solution_for(min, Values) :-
    Values = [Cost|_],
    solution_cheapest(Cost, Values).
solution_for(max, Values) :-
    Values = [Gain|_],
    '$fd_post'(Cost #= -Gain, 0),
    solution_cheapest(Cost, Values).

solution_cheapest(Cost, Values) :-
    findall(Cost-Values, solution_once([Cost|Values]), [First]),
    '$fd_reflect'(fd_inf(Cost, Bound)),
    (   Bound == inf
    ->  First = Known-_,
        Step is 1 << 48,
        Far is Known - Step,
        \+ solution_unbounded(Far, Cost, Values),
        solution_descend(Step, First, Cost, Values)
    ;   solution_bisect(Bound, First, Cost, Values)
    ).

% A domain has no room for a very large bound, which shows only when the finite variables have values.
solution_unbounded(Far, Cost, Values) :-
    '$fd_post'(Cost #=< Far, 0),
    term_attvars([Cost|Values], Variables),
    solution_label_finite(Variables, Infinite),
    '$fd_reflect'(fd_inf(Cost, inf)),
    solution_label(Infinite).

solution_descend(Step, Best, Cost, Values) :-
    Best = Known-_,
    Low is Known - Step,
    (   findall(Cost-Values, solution_within(Low, Cost, Values), [Better])
    ->  Longer is 2 * Step,
        solution_descend(Longer, Better, Cost, Values)
    ;   solution_bisect(Low, Best, Cost, Values)
    ).

% No solution costs less than Low, and Best is the cheapest so far.
solution_bisect(Low, Best, Cost, Values) :-
    Best = High-_,
    Middle is (Low + High) >> 1,
    (   Low >= High
    ->  Best = Cost-Values
    ;   findall(Cost-Values, solution_within(Middle, Cost, Values), [Better])
    ->  solution_bisect(Low, Better, Cost, Values)
    ;   Above is Middle + 1,
        solution_bisect(Above, Best, Cost, Values)
    ).

solution_within(Limit, Cost, Values) :-
    '$fd_post'(Cost #=< Limit, 0),
    solution_once([Cost|Values]).

solution_once(Values) :-
    solution_of(Values),
    !.

% Every variable that the constraints join to Values needs a value too.
solution_of(Values) :-
    term_attvars(Values, Variables),
    solution_label(Variables).

solution_label(Variables) :-
    solution_label_finite(Variables, Infinite),
    (   Infinite = [Variable|Others]
    ->  solution_guess(Variable),
        solution_label(Others)
    ;   true
    ).

% Labeling some variables may make the domains of others finite.
solution_label_finite(Variables, Left) :-
    solution_divide(Variables, Finite, Infinite),
    (   Finite == []
    ->  Left = Infinite
    ;   clpfd:labeling([ff], Finite),
        solution_label_finite(Infinite, Left)
    ).

solution_divide([], [], []).
solution_divide([Variable|Variables], Finite, Infinite) :-
    (   \+ get_attr(Variable, clpfd, _)
    ->  solution_divide(Variables, Finite, Infinite)
    ;   '$fd_reflect'(fd_size(Variable, sup))
    ->  Infinite = [Variable|More],
        solution_divide(Variables, Finite, More)
    ;   Finite = [Variable|More],
        solution_divide(Variables, More, Infinite)
    ).

% The 1,000 integers from the one bound, or around 0. To fail after them would claim too much.
solution_guess(Variable) :-
    '$fd_reflect'(fd_inf(Variable, Low)),
    '$fd_reflect'(fd_sup(Variable, High)),
    (   between(0, 999, Step),
        (   Low \== inf
        ->  Value is Low + Step
        ;   High \== sup
        ->  Value is High - Step
        ;   Value is (Step + 1) // 2 * (Step mod 2 * 2 - 1)
        ),
        Variable = Value
    ;   throw('$fd_undecided')
    ).
