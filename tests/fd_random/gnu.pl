% GNU Prolog's fd_* predicates and operators, with no import, against brute force.

:- include(trial).
:- include(arithmetic).

frames([Small, Small, Small, Small, Small, frame(0, 8, 1, 60), frame(0, 8, 1, 124), frame(0, 8, 9, 0),
        frame(0, 8, 37, 1), frame(0, 8, 1500, 0)]) :-
    Small = frame(0, 6, 1, 0).

% These are the values that a variable has by default in GNU Prolog.
representable(Value) :-
    Value >= 0,
    Value < 1 << 28.

kind(Kind) :-
    member(Kind, [relation, linear, operation, nested, connective, reified_in, cardinality, all_different,
                  element, element_var, count, table, prime, mixture]).

case(relation, [Constraint]) :-
    comparison(Constraint).
case(linear, [Constraint]) :-
    several(1, 4, monomial, [First|Monomials]),
    foldl(add_or_subtract, Monomials, First, Sum),
    related(Sum, Constraint).
case(operation, [Constraint]) :-
    operation(0, Expression),
    related(Expression, Constraint).
case(nested, [Constraint]) :-
    nb_getval(frame, frame(_, _, Scale, Shift)),
    (   Scale + Shift =:= 1
    ->  operation(1, Expression)
    ;   operation(0, Expression)
    ),
    related(Expression, Constraint).
case(connective, [Constraint]) :-
    draw(0, 2, Depth),
    connective(Depth, Constraint).
case(reified_in, [fd_reified_in(X, Low, High, Flag)]) :-
    operand(number, X),
    several(2, 2, constant, Ends),
    msort(Ends, [Low, High]),
    operand(flag, Flag).
case(cardinality, [Constraint]) :-
    several(1, 4, formula(0), Formulas),
    operand(index, Count),
    several(2, 2, draw(0, 3), Ends),
    msort(Ends, [Low, High]),
    pick([fd_cardinality(Formulas, Count), fd_cardinality(Low, Formulas, High), fd_at_least_one(Formulas),
          fd_at_most_one(Formulas), fd_only_one(Formulas)], Constraint).
case(all_different, [fd_all_different(Xs)]) :-
    several(0, 3, operand(number), Xs).
case(element, [fd_element(Index, Values, X)]) :-
    operand(index, Index),
    operand(number, X),
    several(1, 5, constant, Values).
case(element_var, [fd_element_var(Index, Xs, X)]) :-
    pick([number, index], Sort),
    operand(index, Index),
    operand(Sort, X),
    several(1, 4, operand(Sort), Xs).
case(count, [Constraint]) :-
    pick([number, flag], Sort),
    several(1, 4, operand(Sort), Xs),
    pick(Xs, X),
    instance_of(X, Value),
    draw(0, 3, N),
    pick([fd_atmost(N, Xs, Value), fd_atleast(N, Xs, Value), fd_exactly(N, Xs, Value)], Constraint).
case(table, [Constraint]) :-
    several(1, 3, operand(number), Xs),
    several(1, 6, instance_of(Xs), Likely),
    same_length(Xs, Other),
    maplist(constant, Other),
    Rows = [Other|Likely],
    findall(Column, ( nth1(Place, Xs, _), maplist(nth1(Place), Rows, Column) ), Columns),
    pick([fd_relation(Rows, Xs), fd_relationc(Columns, Xs)], Constraint).
case(prime, [Constraint]) :-
    operand(number, X),
    pick([fd_prime(X), fd_not_prime(X)], Constraint).
case(mixture, Constraints) :-
    several(2, 3, any_constraint, Constraints).

any_constraint(Constraint) :-
    findall(Kind, ( kind(Kind), Kind \== mixture ), Kinds),
    pick(Kinds, Kind),
    once(case(Kind, [Constraint])).

% relation(?Partial, ?Full, ?Test): the second form also propagates holes.
relation(#=, #=#, =:=).
relation(#\=, #\=#, =\=).
relation(#<, #<#, <).
relation(#=<, #=<#, =<).
relation(#>, #>#, >).
relation(#>=, #>=#, >=).

compared(Sides, Constraint) :-
    pick([=:=, =:=, =:=, =\=, <, =<, >, >=], Test),
    relation(Partial, Full, Test),
    pick([Partial, Partial, Full], Relation),
    Constraint =.. [Relation|Sides].

comparison(Constraint) :-
    operand(number, X),
    operand(number, Y),
    draw(0, 3, Offset),
    pick([Y, Y, Y + Offset], Right),
    shuffle([X, Right], Sides),
    compared(Sides, Constraint).

related(Expression, Constraint) :-
    outcome(Expression, Outcome),
    instance_of(Outcome, Value),
    operand(number, Operand),
    pick([Outcome, Outcome, Outcome, Value, Operand], Other),
    shuffle([Expression, Other], Sides),
    compared(Sides, Constraint).

monomial(Monomial) :-
    operand(number, X),
    pick([0, 1, 2, 3, 10, 1000], Coefficient),
    pick([X, X, Coefficient * X, X * Coefficient, Coefficient], Monomial).

add_or_subtract(Term, Sum0, Sum) :-
    pick([Sum0 + Term, Sum0 + Term, Sum0 - Term], Sum).

expression(Depth, Expression) :-
    (   Depth > 0,
        chance(70)
    ->  Below is Depth - 1,
        operation(Below, Expression)
    ;   pick([number, number, small], Sort),
        operand(Sort, Expression)
    ).

% No operand is a difference, which GNU Prolog would not let be negative.
operation(Depth, Expression) :-
    expression(Depth, A),
    expression(Depth, B),
    operand(size, Small),
    draw(0, 2, Exponent),
    pick([A + B, A * B, A * A, A / B, A // B, A rem B, A ** Exponent, 2 ** Small, min(A, B), max(A, B),
          dist(A, B), quot_rem(A, B, Small)], Expression).

connective(Depth, Formula) :-
    formula(Depth, P),
    formula(Depth, Q),
    findall(Name, truth_table(Name, _), Names),
    pick(Names, Name),
    Binary =.. [Name, P, Q],
    pick([#\ P, Binary, Binary, Binary, Binary, Binary], Formula).

formula(Depth, Formula) :-
    (   Depth > 0,
        chance(60)
    ->  Below is Depth - 1,
        connective(Below, Formula)
    ;   pick([operand(flag), comparison], Draw),
        call(Draw, Formula)
    ).

% truth_table(?Connective, ?Rows): the operands of which it is true.
truth_table(#<=>, [0-0, 1-1]).
truth_table(#\<=>, [0-1, 1-0]).
truth_table(##, [0-1, 1-0]).
truth_table(#==>, [0-0, 0-1, 1-1]).
truth_table(#\==>, [1-0]).
truth_table(#/\, [1-1]).
truth_table(#\/\, [0-0, 0-1, 1-0]).
truth_table(#\/, [0-1, 1-0, 1-1]).
truth_table(#\\/, [0-0]).

holds(Constraint) :-
    \+ \+ true_of(Constraint).

true_of(1).
true_of(#\ P) :-
    \+ holds(P).
true_of(Constraint) :-
    Constraint =.. [Name, A, B],
    (   ( relation(Name, _, Test) ; relation(_, Name, Test) )
    ->  compares(Test, A, B)
    ;   truth_table(Name, Rows),
        truth(A, P),
        truth(B, Q),
        memberchk(P-Q, Rows)
    ).
true_of(fd_reified_in(X, Low, High, Flag)) :- truth(Low #=< X #/\ X #=< High, Flag).
true_of(fd_cardinality(Formulas, Count)) :- count_true(Formulas, Count).
true_of(fd_cardinality(Low, Formulas, High)) :- count_true(Formulas, Count), between(Low, High, Count).
true_of(fd_at_least_one(Formulas)) :- count_true(Formulas, Count), Count >= 1.
true_of(fd_at_most_one(Formulas)) :- count_true(Formulas, Count), Count =< 1.
true_of(fd_only_one(Formulas)) :- count_true(Formulas, 1).
true_of(fd_all_different(Xs)) :- are_distinct(Xs).
true_of(fd_element(Index, Values, X)) :- Index >= 1, nth1(Index, Values, X).
true_of(fd_element_var(Index, Xs, X)) :- Index >= 1, nth1(Index, Xs, X).
true_of(fd_atmost(N, Xs, Value)) :- occurrences(Xs, Value, Count), Count =< N.
true_of(fd_atleast(N, Xs, Value)) :- occurrences(Xs, Value, Count), Count >= N.
true_of(fd_exactly(N, Xs, Value)) :- occurrences(Xs, Value, N).
true_of(fd_relation(Rows, Xs)) :- memberchk(Xs, Rows).
true_of(fd_relationc(Columns, Xs)) :- maplist(nth1(_), Columns, Xs).
true_of(fd_prime(X)) :- is_prime(X).
true_of(fd_not_prime(X)) :- \+ is_prime(X).

count_true(Formulas, Count) :-
    maplist(truth, Formulas, Truths),
    sum_list(Truths, Count).

is_prime(X) :-
    X >= 2,
    Root is truncate(sqrt(X)),
    \+ ( between(2, Root, Divisor), X mod Divisor =:= 0 ).

domain_goal(X, [Least|Values], Goal) :-
    last([Least|Values], Greatest),
    (   [Least|Values] == [0, 1],
        chance(50)
    ->  Goal = fd_domain_bool(X)
    ;   Greatest - Least < 12,
        chance(40)
    ->  findall(Hole, ( between(Least, Greatest, Hole), \+ memberchk(Hole, [Least|Values]) ), Holes),
        Goal = ( fd_domain([X], Least, Greatest), maplist(#\=(X), Holes) )
    ;   shuffle([Least|Values], Shuffled),
        Goal = fd_domain(X, Shuffled)
    ).

bounds_goal(X, Low, High, Goal) :-
    (   Low == inf
    ->  Least = 0
    ;   Least is max(0, Low)
    ),
    (   High == sup
    ->  Goal = ( X #>= Least )
    ;   Goal = fd_domain(X, Least, High)
    ).

search(Variables, Search) :-
    pick([standard, ff, first_fail, most_constrained, smallest, largest, max_regret, random], Selection),
    pick([min, max, middle, limits, bounds, bisect, random], Order),
    pick([true, false], Reorder),
    Labeling = fd_labeling(Variables, [variable_method(Selection), value_method(Order), reorder(Reorder)]),
    pick([fd_labeling(Variables), fd_labelingff(Variables), Labeling, Labeling, Labeling], Search).

solutions(Search, Template, Solutions) :-
    findall(Template, Search, Solutions),
    (   Template = [First|_]
    ->  findall(First, member([First|_], Solutions), Firsts),
        msort(Firsts, Ascending),
        reverse(Ascending, Descending),
        is_optimum(fd_minimize(Search, First), First, Ascending),
        is_optimum(fd_maximize(Search, First), First, Descending)
    ;   true
    ).

is_optimum(Optimisation, Cost, Costs) :-
    findall(Cost, once(Optimisation), Found),
    (   ( Costs = [Best|_] -> Found == [Best] ; Found == [] )
    ->  true
    ;   throw(not_optimal(Found, Costs))
    ).
