% Advisers who disagree. A more specific rule overrules a general one, and equals defeat each other.
:- use_module(library(ordered)).
:- initialization(main).

:- object(optimist, []).
borrow :- inflation(I), I > 11.
:- end_object.

:- object(sceptic, []).
-borrow :- rate(R), R > 14.
:- end_object.

:- object(analyst, [sceptic]).
borrow :- inflation(I), rate(R), I > R + 2.
:- end_object.

:- object(spring, [optimist, analyst]).
inflation(12).
:- end_object.

:- object(summer, [optimist, analyst]).
inflation(12).
rate(16).
:- end_object.

:- object(autumn, [optimist, analyst]).
inflation(19).
rate(16).
:- end_object.

main :-
    forall(member(Season, [spring, summer, autumn]), advise(Season)).

advise(Season) :-
    ol_model(Season, Model),
    format("~w: ~w~n", [Season, Model]),
    forall(( member(Advice, [borrow, -borrow]), ol_why(Season, Advice, Reason) ), explain(Advice, Reason)).

explain(Advice, derived(rule(Adviser, _, _))) :-
    format("  ~w, says the ~w~n", [Advice, Adviser]).
explain(Advice, overruled(rule(Adviser, _, _), rule(Other, _, _))) :-
    format("  the ~w's ~w is overruled by the ~w~n", [Adviser, Advice, Other]).
explain(Advice, defeated(rule(Adviser, _, _), rule(Other, _, _))) :-
    format("  the ~w's ~w is defeated by the ~w~n", [Adviser, Advice, Other]).
