% The value of a ground expression of either family. It fails where there is none.

value(Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   Expression =.. [Name|Arguments],
        maplist(value, Arguments, Values),
        Operation =.. [Name|Values],
        operation_value(Operation, Value)
    ).

operation_value(A + B, Value) :- Value is A + B.
operation_value(A - B, Value) :- Value is A - B.
operation_value(A * B, Value) :- Value is A * B.
operation_value(-(A), Value) :- Value is -A.
operation_value(abs(A), Value) :- Value is abs(A).
operation_value(dist(A, B), Value) :- Value is abs(A - B).
operation_value(min(A, B), Value) :- Value is min(A, B).
operation_value(max(A, B), Value) :- Value is max(A, B).
operation_value(A / B, Value) :- B =\= 0, A rem B =:= 0, Value is A // B.
operation_value(rdiv(A, B), Value) :- operation_value(A / B, Value).
operation_value(A /\ B, Value) :- Value is A /\ B.
operation_value(A \/ B, Value) :- Value is A \/ B.
operation_value(xor(A, B), Value) :- Value is xor(A, B).
operation_value(\ A, Value) :- Value is \ A.
operation_value(A << B, Value) :- Value is A << B.
operation_value(A >> B, Value) :- Value is A >> B.
operation_value(A // B, Value) :- B =\= 0, Value is A // B.
operation_value(A div B, Value) :- B =\= 0, Value is A div B.
operation_value(A mod B, Value) :- B =\= 0, Value is A mod B.
operation_value(A rem B, Value) :- B =\= 0, Value is A rem B.
operation_value(quot_rem(A, B, Remainder), Value) :- B =\= 0, Remainder =:= A rem B, Value is A // B.
operation_value(A ** B, Value) :- Value is A ^ B.
operation_value(A ^ B, Value) :- ( B >= 0 -> true ; abs(A) =:= 1 ), Value is A ^ abs(B).

compares(Test, Left, Right) :-
    value(Left, A),
    value(Right, B),
    call(Test, A, B).

truth(Constraint, Truth) :-
    (   holds(Constraint)
    ->  Truth = 1
    ;   Truth = 0
    ).

are_distinct(Values) :-
    sort(Values, Set),
    length(Values, Length),
    length(Set, Length).

occurrences(Values, Value, Count) :-
    findall(x, member(Value, Values), Marks),
    length(Marks, Count).
