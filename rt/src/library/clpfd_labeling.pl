%% library(clpfd)
%% no_autoload
% Search, and the order of solutions by the value of an expression.

%! label(+Variables)
%  As labeling/2 with no options.
label(Variables) :-
    '$fd_new_search'(label(_), swi(leftmost, up, step, false, false), Variables, [], Search),
    '$fd_search'(Search).

%! indomain(?Variable)
%  Variable is each value of its finite domain, upward.
indomain(Variable) :-
    '$fd_new_search'(indomain(_), swi(leftmost, up, step, false, false), [Variable], [], Search),
    '$fd_search'(Search).

%! labeling(+Options, +Variables)
%  Gives each of Variables a value. Options choose the variable (leftmost, ff, ffc, min, max,
%  random_variable(Seed)), the order of values (up, down, random_value(Seed)) and the branching
%  (step, enum, bisect). min(Expression) and max(Expression) put the solutions in order.
labeling(Options, Variables) :-
    (   is_list(Options)
    ->  true
    ;   must_be(list, Options)
    ),
    labeling_options(Options, Options, chosen(Selection, Order, Branching), Costs),
    labeling_default(Selection, leftmost),
    labeling_default(Order, up),
    labeling_default(Branching, step),
    (   Branching == enum
    ->  Strategy = swi(Selection, Order, step, true, false)
    ;   Strategy = swi(Selection, Order, Branching, false, false)
    ),
    '$fd_new_search'(labeling(_, _), Strategy, Variables, [], Search),
    (   Costs == []
    ->  '$fd_search'(Search)
    ;   labeling_by_costs(Costs, Strategy, Variables)
    ).

labeling_default(Choice, Default) :-
    (   var(Choice)
    ->  Choice = Default
    ;   true
    ).

labeling_options([], _, _, []).
labeling_options([Option|Options], All, Chosen, Costs) :-
    (   var(Option)
    ->  labeling_error(instantiation_error)
    ;   Option = min(Cost)
    ->  Costs = [Cost|More]
    ;   Option = max(Gain)
    ->  Costs = [-Gain|More]
    ;   memberchk(Option, [upto_ground, upto_in, upto_in(1)])
    ->  Costs = More
    ;   labeling_choice(Option, Position, Choice)
    ->  arg(Position, Chosen, Earlier),
        (   var(Earlier)
        ->  Earlier = Choice
        ;   Earlier == Choice
        ->  labeling_error(domain_error(nonrepeating_labeling_options, All))
        ;   labeling_error(domain_error(consistent_labeling_options, All))
        ),
        Costs = More
    ;   labeling_error(domain_error(labeling_option, Option))
    ),
    labeling_options(Options, All, Chosen, More).

labeling_choice(leftmost, 1, leftmost).
labeling_choice(ff, 1, ff).
labeling_choice(ffc, 1, ffc).
labeling_choice(min, 1, min).
labeling_choice(max, 1, max).
labeling_choice(random_variable(Seed), 1, random) :-
    labeling_seed(Seed).
labeling_choice(up, 2, up).
labeling_choice(down, 2, down).
labeling_choice(random_value(Seed), 2, random) :-
    labeling_seed(Seed).
labeling_choice(step, 3, step).
labeling_choice(enum, 3, enum).
labeling_choice(bisect, 3, bisect).

labeling_seed(Seed) :-
    must_be(integer, Seed),
    set_random(seed(Seed)).

labeling_error(Formal) :-
    throw(error(Formal, context(labeling/2, _))).

labeling_by_costs([], Strategy, Variables) :-
    '$fd_new_search'(labeling(_, _), Strategy, Variables, [], Search),
    '$fd_search'(Search).
labeling_by_costs([Expression|Expressions], Strategy, Variables) :-
    '$fd_post'(Expression #= Cost, 0),
    labeling_upward(Cost, Strategy, Variables),
    labeling_by_costs(Expressions, Strategy, Variables).

% Cost is each value that it has in a solution, upward.
labeling_upward(Cost, Strategy, Variables) :-
    (   integer(Cost)
    ->  true
    ;   findall(Cost, labeling_improvement(Cost, Strategy, Variables), Found),
        last(Found, Least),
        (   Cost = Least
        ;   '$fd_post'(Cost #> Least, 0),
            labeling_upward(Cost, Strategy, Variables)
        )
    ).

% One search, in which each solution is cheaper than the one before.
labeling_improvement(Cost, Strategy, Variables) :-
    '$fd_new_search'(labeling(_, _), Strategy, Variables, Cost, Search),
    '$fd_search'(Search),
    (   integer(Cost)
    ->  '$fd_bound_search'(Search, Cost)
    ;   throw(error(instantiation_error, context(labeling/2, 'labeling must fix the expression of min or max')))
    ).
