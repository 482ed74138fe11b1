% GNU Prolog's labeling with options, and its optimisation.

%! fd_labeling(?Variables, +Options)
%  Gives each of Variables a value. Options are variable_method(M) with standard, first_fail, ff,
%  most_constrained, smallest, largest, max_regret or random; value_method(M) with min, max, middle,
%  limits, bounds, bisect or random; reorder(Boolean); and backtracks(Count).
fd_labeling(Variables, Options) :-
    (   is_list(Options)
    ->  true
    ;   must_be(list, Options)
    ),
    gnu_fd_options(Options, gnu(leftmost, up, step, true, true), Strategy, Count),
    '$fd_new_search'(fd_labeling(_, _), Strategy, Variables, [], Search),
    '$fd_search'(Search),
    '$fd_backtracks'(Search, Count).

gnu_fd_options([], Strategy, Strategy, _).
gnu_fd_options([Option|Options], Before, Strategy, Count) :-
    (   nonvar(Option),
        Option = backtracks(Count)
    ->  After = Before
    ;   \+ ground(Option)
    ->  throw(error(instantiation_error, context(fd_labeling/2, _)))
    ;   gnu_fd_option(Option, Before, After)
    ->  true
    ;   throw(error(domain_error(fd_labeling_option, Option), context(fd_labeling/2, _)))
    ),
    gnu_fd_options(Options, After, Strategy, Count).

gnu_fd_option(variable_method(Method), gnu(_, Order, Branching, Stays, Reorders), gnu(Selection, Order, Branching, Stays, Reorders)) :-
    gnu_fd_selection(Method, Selection).
gnu_fd_option(value_method(Method), gnu(Selection, _, _, Stays, Reorders), gnu(Selection, Order, Branching, Stays, Reorders)) :-
    gnu_fd_order(Method, Order, Branching).
gnu_fd_option(reorder(Reorders), gnu(Selection, Order, Branching, Stays, _), gnu(Selection, Order, Branching, Stays, Reorders)) :-
    memberchk(Reorders, [true, false]).

gnu_fd_selection(standard, leftmost).
gnu_fd_selection(first_fail, ff).
gnu_fd_selection(ff, ff).
gnu_fd_selection(most_constrained, ffc).
gnu_fd_selection(smallest, smallest).
gnu_fd_selection(largest, largest).
gnu_fd_selection(max_regret, max_regret).
gnu_fd_selection(random, random).

gnu_fd_order(min, up, step).
gnu_fd_order(max, down, step).
gnu_fd_order(middle, middle, step).
gnu_fd_order(limits, limits, step).
gnu_fd_order(bounds, limits, step).
gnu_fd_order(bisect, up, bisect).
gnu_fd_order(random, random, step).

%! fd_minimize(:Goal, ?Cost)
%  Calls Goal again and again for a lower Cost, and then gives its answers with the least.
fd_minimize(Goal, Cost) :-
    gnu_fd_optimum(Goal, Cost, min, fd_minimize/2).

%! fd_maximize(:Goal, ?Gain)
%  As fd_minimize/2, for the greatest Gain.
fd_maximize(Goal, Gain) :-
    gnu_fd_optimum(Goal, Gain, max, fd_maximize/2).

gnu_fd_optimum(Goal, Cost, Direction, Culprit) :-
    (   var(Cost)
    ->  '$fd_post'(Cost #= Cost, 1)
    ;   integer(Cost)
    ->  true
    ;   throw(error(type_error(fd_variable, Cost), context(Culprit, _)))
    ),
    gnu_fd_improved(Goal, Cost, Direction, Culprit, First),
    gnu_fd_best(Goal, Cost, Direction, Culprit, First, Best),
    Cost = Best,
    call(Goal).

gnu_fd_best(Goal, Cost, Direction, Culprit, Known, Best) :-
    (   Direction == min
    ->  Bound = (Cost #< Known)
    ;   Bound = (Cost #> Known)
    ),
    (   gnu_fd_improved(('$fd_post'(Bound, 0), Goal), Cost, Direction, Culprit, Better)
    ->  gnu_fd_best(Goal, Cost, Direction, Culprit, Better, Best)
    ;   Best = Known
    ).

% Value is the best that the first answer of Goal allows.
gnu_fd_improved(Goal, Cost, Direction, Culprit, Value) :-
    findall(Bound, gnu_fd_first_bound(Goal, Cost, Direction, Bound), [Value]),
    (   integer(Value)
    ->  true
    ;   throw(error(instantiation_error, context(Culprit, 'the goal leaves the cost unbounded')))
    ).

gnu_fd_first_bound(Goal, Cost, Direction, Bound) :-
    call(Goal),
    !,
    (   Direction == min
    ->  '$fd_reflect'(fd_inf(Cost, Bound))
    ;   '$fd_reflect'(fd_sup(Cost, Bound))
    ).

%! fd_relationc(+Columns, +Variables)
%  As fd_relation/2, with the relation given by its columns.
fd_relationc(Columns, Variables) :-
    transpose(Columns, Rows),
    fd_relation(Rows, Variables).
