% Arithmetic that is compiled in line gives what the evaluator gives, errors included.

:- initialization(main).

main :-
    findall(Name-A-B, ( operand(A), operand(B), differs(Name, A, B) ), Differences),
    writeq(Differences),
    nl,
    forall(member(X, [0'a, foo]), ( outcome(in_list(X, Value), Value, Outcome), writeq(Outcome), nl )).

operand(X) :-
    member(X, [0, 1, -1, 7, -7, 63, 1152921504606846975, -1152921504606846976, 9223372036854775808, 2.5, 1 + 2, a]).

differs(Name, A, B) :-
    member(Name, [+, -, *, //, mod, rem, div, min, max, >>, <<, /\, \/, xor]),
    outcome(inlined(Name, A, B, Value), Value, Inlined),
    Expression =.. [Name, A, B],
    outcome(Evaluated is Expression, Evaluated, Expected),
    Inlined \== Expected.

outcome(Goal, Value, Outcome) :-
    catch(( Goal, Outcome = Value ), error(Outcome, _), true).

inlined(+, A, B, C) :- C is A + B.
inlined(-, A, B, C) :- C is A - B.
inlined(*, A, B, C) :- C is A * B.
inlined(//, A, B, C) :- C is A // B.
inlined(mod, A, B, C) :- C is A mod B.
inlined(rem, A, B, C) :- C is A rem B.
inlined(div, A, B, C) :- C is A div B.
inlined(min, A, B, C) :- C is min(A, B).
inlined(max, A, B, C) :- C is max(A, B).
inlined(>>, A, B, C) :- C is A >> B.
inlined(<<, A, B, C) :- C is A << B.
inlined(/\, A, B, C) :- C is A /\ B.
inlined(\/, A, B, C) :- C is A \/ B.
inlined(xor, A, B, C) :- C is xor(A, B).

in_list(X, Value) :-
    Value is [X] + 1.
