% A ladder of 40 rungs under Ohm's and Kirchhoff's laws. Every eighth rung has a diode, whose state
% is found by search, and the supply is then chosen for a given current.

:- include('../driver.pl').
:- include('../random.pl').

answer([Millivolts, Conducting]) :-
    random_list(40, 7, 9, Values),
    ladder(Values, 1, Network),
    circuit(Network, Supply, Current, States, []),
    { Current = 1 / 10 },
    Millivolts is round(Supply * 1000),
    Conducting = States.

ladder([], _, resistor(100)).
ladder([Value|Values], Number, series(resistor(Along), parallel(Rung, Rest))) :-
    Along is 1 + Value,
    Across is 300 + 50 * Value,
    (   Number mod 8 =:= 0
    ->  Rung = series(diode, resistor(Across))
    ;   Rung = resistor(Across)
    ),
    Next is Number + 1,
    ladder(Values, Next, Rest).

circuit(resistor(R), V, I, States, States) :-
    { V = I * R }.
circuit(diode, V, I, [off|States], States) :-
    { V < 7 / 10, I = 0 }.
circuit(diode, V, I, [on|States], States) :-
    { V >= 7 / 10, V = 7 / 10 + 2 * I }.
circuit(series(A, B), V, I, States0, States) :-
    { V = VA + VB },
    circuit(A, VA, I, States0, States1),
    circuit(B, VB, I, States1, States).
circuit(parallel(A, B), V, I, States0, States) :-
    { I = IA + IB },
    circuit(A, V, IA, States0, States1),
    circuit(B, V, IB, States1, States).
