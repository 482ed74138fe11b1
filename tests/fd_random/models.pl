% Random whole models, too large to try every assignment of them all. Two systems print a digest of
% the solutions of each, and a search in plain arithmetic judges those on which they differ.

:- use_module(library(clpfd)).
:- include(draw).
:- include(clpfd_cases).
:- include(clpfd_meaning).
:- include(clpfd_search).

% solve(+First, +Count): prints a line for each model.
solve(First, Count) :-
    Last is First + Count - 1,
    forall(between(First, Last, Seed), show(Seed, by_propagation)).

% judge(+Seed): prints the line that is right.
judge(Seed) :-
    show(Seed, by_testing).

show(Seed, Method) :-
    model(Seed, Variables, Constraints),
    pairs_values(Variables, Template),
    catch(findall(Template, call(Method, Variables, Constraints), Found), error(_, _), Found = [[]]),
    msort(Found, Solutions),
    length(Solutions, Count),
    append(Solutions, Numbers),
    foldl(digest, Numbers, 0, Digest),
    format("~d: ~d solutions, digest ~d~n", [Seed, Count, Digest]).

digest(Number, Digest0, Digest) :-
    Digest is (Digest0 * 31 + Number) mod 1000000007.

model(Seed, Variables, Constraints) :-
    seed(Seed),
    pick([frame(-5, 5, 1, 0), frame(0, 8, 1, 0), frame(-5, 5, 1, 62), frame(-5, 5, 20, 0)], Frame),
    new_pool(Frame, 5, 12),
    length(Closed, 8),
    foldl(next_constraint(_Hidden), Closed, [], _),
    open_term(Closed, Constraints, Variables).

% Every constraint is true of one hidden assignment, or nearly all models would have no solution.
% It is false of many others, or they would have too many.
next_constraint(Hidden, Constraint, Earlier, [Constraint|Earlier]) :-
    repeat,
    any_constraint(Constraint),
    open_term(Constraint, Open, Variables),
    Variables = [_, _|_],
    maplist(hidden_value(Hidden), Variables),
    holds(Open),
    open_term([Constraint|Earlier], _, All),
    foldl(times_size, All, 1, Assignments),
    Assignments =< 300000,
    aggregate_all(count, ( between(1, 6, _), instance_of(Constraint, Ground), holds(Ground) ), Hits),
    Hits =< 3,
    !.

hidden_value(Hidden, Variable-Value) :-
    memberchk(Variable-Value, Hidden),
    (   var(Value)
    ->  some_value(Variable-Value)
    ;   true
    ).

by_propagation(Variables, Constraints) :-
    maplist(restricted, Variables),
    maplist(call, Constraints),
    pairs_values(Variables, Unknowns),
    labeling([ff], Unknowns).

restricted(v(_, _, Values)-X) :-
    domain_goal(X, Values, Goal),
    call(Goal).

by_testing([], []).
by_testing([v(_, _, Values)-X|Variables], Constraints) :-
    member(X, Values),
    partition(ground, Constraints, Ready, Waiting),
    maplist(holds, Ready),
    by_testing(Variables, Waiting).
