% Prolog in Prolog. Solving a conjunction from the left or from the right finds the same answers,
% in a different order.

:- initialization(main).

% rule(?Head, ?Goals): the program to interpret, held as data.
rule(shared(Drink), [likes(ann, Drink), likes(bob, Drink)]).
rule(likes(ann, tea), []).
rule(likes(ann, coffee), []).
rule(likes(bob, coffee), []).
rule(likes(bob, tea), []).

left_first([]).
left_first([Goal|Goals]) :-
    rule(Goal, Body),
    left_first(Body),
    left_first(Goals).

right_first([]).
right_first([Goal|Goals]) :-
    right_first(Goals),
    rule(Goal, Body),
    right_first(Body).

main :-
    findall(Drink, left_first([shared(Drink)]), Left),
    findall(Drink, right_first([shared(Drink)]), Right),
    format("left first:  ~w~nright first: ~w~n", [Left, Right]).
