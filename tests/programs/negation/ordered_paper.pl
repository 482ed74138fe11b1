% The examples of Leone and Rossi's paper on the well-founded semantics of ordered logic programs.
:- use_module(library(ordered)).
:- include(cases).

% Example 1.
:- object(top, []).
thisyear(1990).
:- end_object.

:- object(person, [top]).
age(X) :- birthyear(Y), thisyear(Z), X is Z - Y.
:- end_object.

:- object(john, [person]).
name("John").
birthyear(1961).
:- end_object.

% Example 2.
:- object(bird, []).
fly.
:- end_object.

:- object(penguin, [bird]).
-fly.
:- end_object.

:- object(tweety, [penguin]).
:- end_object.

% Example 3.
:- object(student, []).
poor.
:- end_object.

:- object(employee, []).
-poor.
:- end_object.

:- object(working_student, [student, employee]).
free_ticket :- poor.
:- end_object.

:- object(example4, []).
p.
-p :- q.
-p.
:- end_object.

:- object(example5, []).
p.
-p :- p.
:- end_object.

% Example 6.
:- object(six1, []).
p.
:- end_object.

:- object(o2, []).
-q.
:- end_object.

:- object(six3, [six1, o2]).
-p :- p.
q :- p.
:- end_object.

% Example 7.
:- object(seven1, [seven3]).
p.
:- end_object.

:- object(seven3, [o2]).
-p :- p.
q :- p.
:- end_object.

% Example 8.
:- object(expert1, []).
take_loan :- inflation(X), X > 11.
:- end_object.

:- object(expert3, []).
-take_loan :- loan_rate(X), X > 14.
:- end_object.

:- object(expert2, [expert3]).
take_loan :- inflation(X), loan_rate(Y), X > Y + 2.
:- end_object.

:- object(no_rate, [expert1, expert2]).
inflation(12).
:- end_object.

:- object(high_rate, [expert1, expert2]).
inflation(12).
loan_rate(16).
:- end_object.

:- object(high_inflation, [expert1, expert2]).
inflation(19).
loan_rate(16).
:- end_object.

case(example1) :-
    findall(Age, ol_holds(john, age(Age)), [29]),
    ol_holds(john, name("John")),
    ol_model(person, [thisyear(1990)]).
case(example2) :-
    ol_model(bird, [fly]),
    ol_model(penguin, [-fly]),
    ol_model(tweety, [-fly]),
    ol_why(tweety, fly, overruled(rule(bird, fly, _), rule(penguin, -fly, _))).
case(example3) :-
    ol_model(working_student, []),
    ol_why(working_student, poor, defeated(rule(student, poor, _), rule(employee, -poor, _))),
    \+ ol_why(working_student, free_ticket, _).
case(example4) :-
    ol_model(example4, []).
case(example5) :-
    ol_model(example5, []),
    ol_why(example5, p, defeated(rule(_, p, _), rule(_, (-p :- p), _))).
case(example6) :-
    ol_model(six3, [-q]).
case(example7) :-
    ol_model(seven1, [p, q]).
case(loan_is_taken) :-
    ol_model(no_rate, [take_loan, inflation(12)]),
    findall(Why, ol_why(no_rate, take_loan, Why), [derived(rule(expert1, Rule, 'ordered_paper.pl':81))]),
    Rule == (take_loan :- inflation(12), 12 > 11).
case(loan_is_undefined) :-
    ol_model(high_rate, [inflation(12), loan_rate(16)]),
    ol_why(high_rate, take_loan, defeated(rule(expert1, _, _), rule(expert3, _, _))),
    ol_why(high_rate, -take_loan, defeated(rule(expert3, _, _), rule(expert1, _, _))).
case(loan_refusal_is_overruled) :-
    ol_model(high_inflation, [take_loan, inflation(19), loan_rate(16)]),
    findall(Owner, ol_why(high_inflation, take_loan, derived(rule(Owner, _, _))), [expert2]),
    ol_why(high_inflation, -take_loan, overruled(rule(expert3, _, _), rule(expert2, _, _))).
