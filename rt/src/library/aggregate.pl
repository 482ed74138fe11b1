%% library(aggregate)
% Summaries of the solutions of a goal.

%! aggregate_all(+Summary, :Goal, ?Result)
%  Result sums up all solutions. Summary is count, sum(E), max(E), min(E), max(E, Witness),
%  min(E, Witness), bag(T), set(T), or a term whose arguments are such.
aggregate_all(Summary, Goal, Result) :-
    (   var(Summary)
    ->  instantiation_error(Summary)
    ;   Summary == count
    ->  aggregate_sum(1, Goal, Result)
    ;   Summary = sum(Expression)
    ->  aggregate_sum(Expression, Goal, Result)
    ;   Summary = max(Expression)
    ->  aggregate_best(>, Expression, [], Goal, Result, _)
    ;   Summary = min(Expression)
    ->  aggregate_best(<, Expression, [], Goal, Result, _)
    ;   Summary = max(Expression, Witness)
    ->  aggregate_best(>, Expression, Witness, Goal, Best, Found),
        Result = max(Best, Found)
    ;   Summary = min(Expression, Witness)
    ->  aggregate_best(<, Expression, Witness, Goal, Best, Found),
        Result = min(Best, Found)
    ;   aggregate_template(Summary, Template),
        aggregate_unquantified(Goal, Plain),
        findall(Template, Plain, Rows),
        aggregate_rows(Summary, Rows, Result)
    ).

aggregate_sum(Expression, Goal, Sum) :-
    functor(State, sum, 1),
    nb_setarg(1, State, 0),
    (   call(Goal),
        arg(1, State, Sum0),
        Sum1 is Sum0 + Expression,
        nb_setarg(1, State, Sum1),
        fail
    ;   arg(1, State, Sum)
    ).

aggregate_best(Order, Expression, Witness, Goal, Best, Found) :-
    functor(State, best, 2),
    nb_setarg(1, State, none),
    (   call(Goal),
        Value is Expression,
        arg(1, State, Best0),
        aggregate_beats(Order, Value, Best0),
        nb_setarg(1, State, Value),
        nb_setarg(2, State, Witness),
        fail
    ;   arg(1, State, Best),
        Best \== none,
        arg(2, State, Found)
    ).

aggregate_beats(Order, Value, Best) :-
    (   Best == none
    ->  true
    ;   Order == (>)
    ->  Value > Best
    ;   Value < Best
    ).

aggregate_unquantified(Goal, Plain) :-
    (   var(Goal)
    ->  Plain = Goal
    ;   Goal = _^Inner
    ->  aggregate_unquantified(Inner, Plain)
    ;   Goal = Module:Inner
    ->  Plain = Module:Rest,
        aggregate_unquantified(Inner, Rest)
    ;   Plain = Goal
    ).

%! aggregate_all(+Summary, ?Discriminator, :Goal, ?Result)
%  As aggregate_all/3, over the sorted solutions that differ in Discriminator or Summary.
aggregate_all(Summary, Discriminator, Goal, Result) :-
    aggregate_template(Summary, Template),
    aggregate_unquantified(Goal, Plain),
    findall(Discriminator-Template, Plain, Found),
    sort(Found, Pairs),
    pairs_values(Pairs, Rows),
    aggregate_rows(Summary, Rows, Result).

%! aggregate(+Summary, :Goal, ?Result)
%  As aggregate_all/3, once for each binding of the free variables, like bagof/3.
aggregate(Summary, Goal, Result) :-
    aggregate_template(Summary, Template),
    bagof(Template, Goal, Rows),
    aggregate_rows(Summary, Rows, Result).

%! aggregate(+Summary, ?Discriminator, :Goal, ?Result)
%  As aggregate_all/4, once for each binding of the free variables, like setof/3.
aggregate(Summary, Discriminator, Goal, Result) :-
    aggregate_template(Summary, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Rows),
    aggregate_rows(Summary, Rows, Result).

% What to keep of each solution.
aggregate_template(Summary, Template) :-
    must_be(callable, Summary),
    (   aggregate_part(Summary, Part)
    ->  Template = Part
    ;   compound(Summary)
    ->  Summary =.. [_|Summaries],
        maplist(system:aggregate_required_part, Summaries, Template)
    ;   domain_error(aggregate_template, Summary)
    ).

aggregate_required_part(Summary, Part) :-
    must_be(nonvar, Summary),
    (   aggregate_part(Summary, Part)
    ->  true
    ;   type_error(aggregate_template, Summary)
    ).

aggregate_part(count, 1).
aggregate_part(sum(X), X).
aggregate_part(max(X), X).
aggregate_part(min(X), X).
aggregate_part(max(X, Witness), X-Witness).
aggregate_part(min(X, Witness), X-Witness).
aggregate_part(bag(X), X).
aggregate_part(set(X), X).

aggregate_rows(Summary, Rows, Result) :-
    (   aggregate_part(Summary, _)
    ->  aggregate_column(Summary, Rows, Result)
    ;   Summary =.. [Name|Summaries],
        aggregate_columns(Summaries, Rows, Results),
        Result =.. [Name|Results]
    ).

aggregate_columns([], _, []).
aggregate_columns([Summary|Summaries], Rows, [Result|Results]) :-
    maplist(system:aggregate_split_row, Rows, Column, Rests),
    aggregate_column(Summary, Column, Result),
    aggregate_columns(Summaries, Rests, Results).

aggregate_split_row([Head|Tail], Head, Tail).

aggregate_column(count, Xs, Count) :- length(Xs, Count).
aggregate_column(sum(_), Xs, Sum) :- sum_list(Xs, Sum).
aggregate_column(max(_), Xs, Max) :- max_list(Xs, Max).
aggregate_column(min(_), Xs, Min) :- min_list(Xs, Min).
aggregate_column(max(_, _), Xs, max(Max, Witness)) :- aggregate_pick(Xs, >, none, _, Max, Witness).
aggregate_column(min(_, _), Xs, min(Min, Witness)) :- aggregate_pick(Xs, <, none, _, Min, Witness).
aggregate_column(bag(_), Xs, Xs).
aggregate_column(set(_), Xs, Set) :- sort(Xs, Set).

aggregate_pick([], _, Best, Witness, Best, Witness) :-
    Best \== none.
aggregate_pick([Expression-Candidate|Pairs], Order, Best0, Witness0, Best, Witness) :-
    Value is Expression,
    (   aggregate_beats(Order, Value, Best0)
    ->  aggregate_pick(Pairs, Order, Value, Candidate, Best, Witness)
    ;   aggregate_pick(Pairs, Order, Best0, Witness0, Best, Witness)
    ).

%! foreach(:Generator, :Goal)
%  Calls the conjunction of the instances of Goal for the solutions of Generator.
foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    foreach_outline(8, Own, Goal, Outline, Parts, []),
    pairs_keys_values(Parts, Holes, Values),
    term_variables(Own-Holes, Known),
    term_variables(Known-Outline, All),
    append(Known, Free, All),
    copy_term_nat(t(Own, Holes-Free, Outline), Template),
    findall(Own, Generator, Solutions),
    foreach_instance(Solutions, Template, Values-Free).

% The parts of a goal without the generator's variables become holes, so that no instance copies
% them and each sees what setarg/3 has done there. The depth is bounded, as a goal may be cyclic.
foreach_outline(Depth, Own, Term, Outline, Parts, Rest) :-
    (   \+ compound(Term)
    ->  Outline = Term,
        Parts = Rest
    ;   term_variables(Term, Variables),
        append(Own, Variables, Both),
        term_variables(Both, Distinct),
        Both == Distinct
    ->  Parts = [Outline-Term|Rest]
    ;   Depth =:= 0
    ->  Outline = Term,
        Parts = Rest
    ;   Deeper is Depth - 1,
        Term =.. [Name|Arguments],
        foldl(system:foreach_outline(Deeper, Own), Arguments, Outlines, Parts, Rest),
        Outline =.. [Name|Outlines]
    ).

foreach_instance([], _, _).
foreach_instance([Solution|Solutions], Template, Shared) :-
    copy_term_nat(Template, t(Solution, Shared, Instance)),
    call(Instance),
    foreach_instance(Solutions, Template, Shared).

%! free_variables(:Generator, +Template, +Known, -Free)
%  Free is Known followed by the variables of Generator that are not in Template, quantified or negated.
free_variables(Generator, Template, Known, Free) :-
    free_occurrences(Generator, Template, Found, []),
    term_variables(Known-Found, Free).

free_occurrences(Term, Bound, Found, Rest) :-
    (   var(Term)
    ->  (   contains_var(Term, Bound)
        ->  Found = Rest
        ;   Found = [Term|Rest]
        )
    ;   free_binder(Term, Hidden, Inner)
    ->  free_occurrences(Inner, Hidden-Bound, Found, Rest)
    ;   Term =.. [_|Arguments],
        free_occurrences_in(Arguments, Bound, Found, Rest)
    ).

free_occurrences_in([], _, Found, Found).
free_occurrences_in([Term|Terms], Bound, Found, Rest) :-
    free_occurrences(Term, Bound, Found, Middle),
    free_occurrences_in(Terms, Bound, Middle, Rest).

free_binder(\+ _, [], []).
free_binder(not(_), [], []).
free_binder(Hidden^Goal, Hidden, Goal).
free_binder(setof(Hidden, Goal, Set), Hidden, Goal-Set).
free_binder(bagof(Hidden, Goal, Bag), Hidden, Goal-Bag).
