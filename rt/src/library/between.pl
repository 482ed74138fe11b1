% Generators for failure-driven loops.

%! repeat is iso
%  Succeeds, and again on each backtracking.
repeat.
repeat :-
    repeat.

%! between(+Low, +High, ?Value)
%  Value is an integer from Low to High, which may be inf or infinite.
between(Low, High, Value) :-
    (   integer(Low),
        integer(High),
        var(Value)
    ->  Low =< High,
        count_up(Low, High, Value)
    ;   between_checked(Low, High, Value, between/3)
    ).

%! for(?Value, +Low, +High)
%  Value is an integer from Low to High.
for(Value, Low, High) :-
    between_checked(Low, High, Value, for/3).

between_checked(Low, High, Value, Caller) :-
    need_integer(Low, Caller),
    (   (   High == inf
        ;   High == infinite
        )
    ->  (   var(Value)
        ->  count_for_ever(Low, Value)
        ;   need_integer(Value, Caller),
            Value >= Low
        )
    ;   need_integer(High, Caller),
        (   var(Value)
        ->  Low =< High,
            count_up(Low, High, Value)
        ;   need_integer(Value, Caller),
            Value >= Low,
            Value =< High
        )
    ).

count_up(Low, High, Value) :-
    (   Low =:= High
    ->  Value = Low
    ;   Value = Low
    ;   Next is Low + 1,
        count_up(Next, High, Value)
    ).

count_for_ever(Value, Value).
count_for_ever(Low, Value) :-
    Next is Low + 1,
    count_for_ever(Next, Value).

need_integer(Term, Caller) :-
    (   integer(Term)
    ->  true
    ;   var(Term)
    ->  throw(error(instantiation_error, context(Caller, _)))
    ;   throw(error(type_error(integer, Term), context(Caller, _)))
    ).
