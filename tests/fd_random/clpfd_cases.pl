% Random instances of each constraint of library(clpfd).

kind(Kind) :-
    member(Kind, [relation, linear, operation, nested, reified, reified_operation, connective, membership,
                  precedences, alternatives, distance, bits, all_different, all_distinct, sum, scalar_product,
                  element, global_cardinality, tuples_in, circuit, cumulative, serialized, disjoint2,
                  automaton, counters, lex_chain, chain, zcompare, coroutines, mixture]).

case(relation, [Constraint]) :-
    comparison(0, Constraint).
case(linear, [Constraint]) :-
    several(1, 4, monomial, [First|Monomials]),
    foldl(add_or_subtract, Monomials, First, Sum),
    related(Sum, Constraint).
case(operation, [Constraint]) :-
    operation(0, Expression),
    related(Expression, Constraint).
case(nested, [Constraint]) :-
    operation(1, Expression),
    related(Expression, Constraint).
case(reified, [Constraint]) :-
    pick([relation, relation, linear], Kind),
    case(Kind, [Inner]),
    reified(Inner, Constraint).
case(reified_operation, [Constraint]) :-
    pick([operation, operation, nested], Kind),
    case(Kind, [Inner]),
    reified(Inner, Constraint).
case(connective, [Constraint]) :-
    draw(0, 2, Depth),
    connective(Depth, Constraint).
case(membership, [Constraint]) :-
    membership(Inner),
    Inner = (X in Domain),
    operand(number, Y),
    reified(Inner, Reified),
    pick([Inner, [X, Y] ins Domain, Reified, Reified], Constraint).
case(precedences, [Constraint]) :-
    several(2, 4, precedence, Formulas),
    disjunction(Formulas, Constraint).
case(alternatives, [Constraint]) :-
    variable(number, X),
    several(2, 4, alternative(X), Formulas),
    disjunction(Formulas, Constraint).
case(distance, [Constraint]) :-
    operand(number, X),
    operand(number, Y),
    draw(-2, 2, Offset),
    pick([abs(X - Y), abs(X - Y), abs(X - Y + Offset), abs(X + Y), X - Y, X + Offset], Expression),
    related(Expression, Constraint).
case(bits, [Constraint]) :-
    operand(number, A),
    operand(number, B),
    operand(size, Shift),
    pick([A /\ B, A \/ B, xor(A, B), \ A, A << Shift, A >> Shift], Expression),
    related(Expression, Inner),
    reified(Inner, Reified),
    pick([Inner, Reified], Constraint).
case(all_different, [all_different(Xs)]) :-
    mostly_distinct(Xs).
case(all_distinct, [all_distinct(Xs)]) :-
    mostly_distinct(Xs).
case(sum, [sum(Xs, Relation, Total)]) :-
    pick([number, number, flag], Sort),
    several(0, 4, operand(Sort), Xs),
    foldl(add_product(1), Xs, 0, Sum),
    total(Sum, Relation, Total).
case(scalar_product, [scalar_product(Coefficients, Xs, Relation, Total)]) :-
    pick([number, number, flag], Sort),
    several(0, 4, operand(Sort), Xs),
    same_length(Xs, Coefficients),
    maplist(draw(-4, 4), Coefficients),
    foldl(add_product, Coefficients, Xs, 0, Sum),
    total(Sum, Relation, Total).
case(element, [element(Index, Xs, X)]) :-
    pick([constant, operand(number), operand(index)], Draw),
    several(1, 4, Draw, Xs),
    operand(index, Index),
    (   Draw == operand(index)
    ->  operand(index, X)
    ;   operand(number, X)
    ).
case(global_cardinality, [Constraint]) :-
    several(1, 4, operand(number), Xs),
    findall(Key, ( between(1, 3, _), instance_of(Xs, Keys), member(Key, Keys) ), Drawn),
    sort(Drawn, Sorted),
    shuffle(Sorted, Keys),
    maplist(counted, Keys, Pairs),
    same_length(Xs, Matrix),
    maplist(costs(Keys), Matrix),
    several(5, 6, draw(0, 7), Costs),
    fresh(outcome, Costs, Cost),
    pick([global_cardinality(Xs, Pairs), global_cardinality(Xs, Pairs),
          global_cardinality(Xs, Pairs, [consistency(value)]),
          global_cardinality(Xs, Pairs, [cost(Cost, Matrix)])], Constraint).
case(tuples_in, [Constraint]) :-
    draw(1, 3, Width),
    several(1, 2, several(Width, Width, operand(number)), Tuples),
    findall(Row, ( between(1, 4, _), instance_of(Tuples, Rows), member(Row, Rows) ), Likely),
    several(0, 3, several(Width, Width, constant), Others),
    append(Likely, Others, Relation),
    reified(tuples_in(Tuples, Relation), Reified),
    pick([tuples_in(Tuples, Relation), tuples_in(Tuples, Relation), Reified], Constraint).
case(circuit, [circuit(Successors)]) :-
    draw(1, 5, Length),
    several(Length, Length, successor(Length), Successors).
case(cumulative, [bounded, Constraint]) :-
    % The peers' work grows with the span of time, so the starts stay close together.
    nb_getval(frame, frame(_, _, _, Shift)),
    several(1, 3, task(Shift), Tasks),
    draw(1, 4, Limit),
    pick([cumulative(Tasks), cumulative(Tasks, [limit(Limit)]), cumulative(Tasks, [limit(Limit)])], Constraint).
case(serialized, [serialized(Starts, Durations)]) :-
    mostly_distinct(Starts),
    same_length(Starts, Durations),
    maplist(duration, Durations).
case(disjoint2, [disjoint2(Rectangles)]) :-
    several(1, 3, rectangle, Rectangles).
case(automaton, [automaton(Xs, Nodes, Arcs)]) :-
    several(1, 4, operand(number), Xs),
    nodes(Nodes),
    several(6, 16, arc(Xs), Arcs).
case(counters, [automaton(Xs, X, Signature, Nodes, Arcs, [Counter], [0], [Final])]) :-
    several(1, 3, operand(flag), Signature),
    same_length(Signature, Xs),
    maplist(operand(small), Xs),
    % With two sources a run could stay open when every variable is fixed.
    Nodes = [source(a), sink(a), sink(b)],
    findall(From-Label, ( member(From, [a, b, c]), member(Label, [0, 1]), chance(90) ), Exits),
    maplist(counting_arc(X, Counter), Exits, Arcs),
    several(4, 6, draw(-1, 3), Finals),
    fresh(outcome, Finals, Final).
case(lex_chain, [lex_chain(Lists)]) :-
    draw(1, 3, Width),
    several(1, 3, several(Width, Width, operand(number)), Lists).
case(chain, [chain(Xs, Relation)]) :-
    several(0, 4, operand(number), Xs),
    pick([#=, #<, #=<, #>, #>=], Relation).
case(zcompare, [zcompare(Order, X, Y)]) :-
    fresh(order, [<, =, >], Unknown),
    pick([Unknown, Unknown, <, =, >], Order),
    operand(number, X),
    operand(number, Y).
case(coroutines, [dif(X, Y), freeze(Z, Frozen), Constraint]) :-
    maplist(operand(number), [X, Y, Z]),
    comparison(0, Frozen),
    comparison(0, Constraint).
case(mixture, Constraints) :-
    several(2, 3, any_constraint, Constraints).

any_constraint(Constraint) :-
    pick([relation, linear, operation, nested, reified, reified_operation, connective, membership, precedences,
          distance, all_different, all_distinct, sum, scalar_product, element, global_cardinality,
          tuples_in, serialized, disjoint2, automaton, lex_chain, chain], Kind),
    once(case(Kind, [Constraint])).

relation(Relation) :-
    pick([#=, #=, #=, #\=, #<, #=<, #>, #>=], Relation).

comparison(Depth, Constraint) :-
    expression(Depth, Left),
    expression(Depth, Right),
    relation(Relation),
    Constraint =.. [Relation, Left, Right].

related(Expression, Constraint) :-
    total(Expression, Relation, Other),
    shuffle([Expression, Other], Sides),
    Constraint =.. [Relation|Sides].

total(Expression, Relation, Total) :-
    relation(Relation),
    outcome(Expression, Outcome),
    instance_of(Outcome, Value),
    operand(number, Operand),
    pick([Outcome, Outcome, Outcome, Value, Operand], Total).

monomial(Monomial) :-
    operand(number, X),
    pick([-7, -2, -1, 0, 1, 2, 3, 10, 1000], Coefficient),
    pick([X, X, -X, Coefficient * X, X * Coefficient, Coefficient * (X + 1), Coefficient], Monomial).

add_or_subtract(Term, Sum0, Sum) :-
    pick([Sum0 + Term, Sum0 - Term, Term - Sum0], Sum).

add_product(Coefficient, X, Sum, Sum + Coefficient * X).

expression(Depth, Expression) :-
    (   Depth > 0,
        chance(70)
    ->  Below is Depth - 1,
        operation(Below, Expression)
    ;   pick([number, number, number, small], Sort),
        operand(Sort, Expression)
    ).

operation(Depth, Expression) :-
    expression(Depth, A),
    expression(Depth, B),
    operand(small, Exponent),
    pick([A + B, A - B, A * B, A * B, A * A, A // B, A div B, A mod B, A rem B, A ^ Exponent, abs(A),
          rdiv(A, B), abs(A - B), -A, min(A, B), max(A, B)], Expression).

reified(Inner, Constraint) :-
    operand(flag, Flag),
    pick([Inner #<==> Flag, Flag #<==> Inner, Flag #<==> Inner, #\ Inner, Flag #==> Inner, Inner #==> Flag],
         Constraint).

connective(Depth, Formula) :-
    formula(Depth, P),
    formula(Depth, Q),
    pick([#\ P, P #/\ Q, P #\/ Q, P #\/ Q, P #\ Q, P #==> Q, P #<== Q, P #<==> Q], Formula).

formula(Depth, Formula) :-
    (   Depth > 0,
        chance(60)
    ->  Below is Depth - 1,
        connective(Below, Formula)
    ;   pick([operand(flag), operand(flag), comparison(0), comparison(0), membership], Draw),
        call(Draw, Formula)
    ).

disjunction([First|Formulas], Constraint) :-
    foldl(or, Formulas, First, Disjunction),
    reified(Disjunction, Reified),
    pick([Disjunction, Disjunction, Disjunction, Reified], Constraint).

or(Q, P, P #\/ Q).

precedence(Constraint) :-
    operand(number, X),
    operand(number, Y),
    operand(size, Variable),
    duration(Constant),
    pick([Constant, Constant, Constant, Variable], Gap),
    pick([X + Gap #=< Y, Y #>= X + Gap, X + Gap #< Y, X #=< Y - Gap], Constraint).

alternative(X, Constraint) :-
    constant(Value),
    interval(Interval),
    pick([X #= Value, X #= Value, Value #= X, X in Interval, X #< Value, X #\= Value], Constraint).

membership(X in Domain) :-
    operand(number, X),
    several(1, 3, interval, [First|Intervals]),
    foldl(united, Intervals, First, Domain).

interval(Interval) :-
    several(2, 2, constant, Ends),
    msort(Ends, [Low, High]),
    pick([Low, Low..High, Low..High, inf..Low, High..sup], Interval).

united(Interval, Domain, Domain \/ Interval).

mostly_distinct(Xs) :-
    nb_getval(pool, Pool),
    findall(v(number, Id, Values), ( member(v(number, Id, Values), Pool), chance(85) ), Variables),
    several(0, 1, constant, Constants),
    (   chance(10)
    ->  several(1, 1, variable(number), Repeated)
    ;   Repeated = []
    ),
    append([Variables, Constants, Repeated], All),
    shuffle(All, Xs).

counted(Key, Key-Count) :-
    fresh(count, [0, 1, 2], Own),
    variable(index, Shared),
    variable(flag, Flag),
    pick([Own, Own, Shared, Flag, 0, 1], Count).

costs(Keys, Row) :-
    same_length(Keys, Row),
    maplist(draw(-1, 3), Row).

successor(Length, Successor) :-
    Beyond is Length + 1,
    several(3, 5, draw(1, Length), Values),
    several(0, 1, pick([-1, 0, Beyond]), Strays),
    append(Strays, Values, All),
    fresh(successor, All, Successor).

task(Shift, task(Start, Duration, _End, Use, _)) :-
    several(2, 4, shifted(Shift), Starts),
    fresh(start, Starts, Start),
    extent(Duration),
    pick([index, size, flag], Sort),
    operand(Sort, Variable),
    pick([Variable, 1, 1, 2], Use).

shifted(Shift, Time) :-
    draw(-2, 4, Offset),
    Time is Shift + Offset.

duration(Duration) :-
    nb_getval(frame, frame(_, _, Scale, _)),
    draw(0, 3, Units),
    Duration is Units * Scale.

extent(Extent) :-
    variable(size, Variable),
    pick([Variable, 1, 2, 3], Extent).

rectangle(box(X, Width, Y, Height)) :-
    operand(number, X),
    operand(small, Y),
    extent(Width),
    extent(Height).

nodes([source(a)|Nodes]) :-
    pick([[sink(a)], [sink(b), sink(c)], [sink(a), sink(b)], [source(b), sink(c)]], Nodes).

% Two arcs may leave a state with the same label.
arc(Xs, arc(From, Label, To)) :-
    pick(Xs, X),
    instance_of(X, Label),
    pick([a, b, c], From),
    pick([a, b, c], To).

counting_arc(X, Counter, From-Label, Arc) :-
    pick([a, b, c], To),
    pick([arc(From, Label, To), arc(From, Label, To, [Counter + 1]), arc(From, Label, To, [Counter + X]),
          arc(From, Label, To, [max(Counter, X)])], Arc).
