% Seeded choices that are the same on every system, and the variables that constraints are built from.
%
% Until a trial is planned, a variable is the ground term v(Sort, Id, Values). Only variables of one
% sort are ever unified, so that a Boolean or an exponent is never given some other kind of value.

seed(Number) :-
    State is (Number * 1000003 + 12345) mod 2147483646 + 1,
    nb_setval(state, State),
    draw(0, 1, _),
    draw(0, 1, _).

draw(Low, High, Number) :-
    nb_getval(state, State0),
    State is State0 * 48271 mod 2147483647,
    nb_setval(state, State),
    Number is Low + State // 7 mod (High - Low + 1).

chance(Percent) :-
    draw(1, 100, Number),
    Number =< Percent.

pick(List, Element) :-
    length(List, Length),
    draw(1, Length, Index),
    nth1(Index, List, Element).

% several(+Low, +High, :Draw, -List): between Low and High results of Draw.
several(Low, High, Draw, List) :-
    draw(Low, High, Length),
    length(List, Length),
    maplist(Draw, List).

shuffle(List, Shuffled) :-
    maplist(keyed, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

keyed(Element, Key-Element) :-
    draw(0, 1000000, Key).

% new_pool(+Frame, +Count, +Size): draws Count numeric variables of up to Size values, and some of
% the other sorts. Frame is frame(Low, High, Scale, Shift): numbers are Scale * (Low..High) + Shift.
new_pool(Frame, Count, Size) :-
    nb_setval(frame, Frame),
    Frame = frame(Low, _, _, _),
    Least is max(Low, -2),
    findall(v(Sort, Id, Values),
            (   member(Sort-Many-Draw, [number-Count-constant, small-2-draw(Least, 3), index-2-draw(0, 4),
                                        size-2-draw(1, 3), flag-4-draw(0, 1)]),
                between(1, Many, Id),
                several(3, Size, Draw, Drawn),
                sort(Drawn, Values)
            ),
            Pool),
    nb_setval(pool, Pool).

constant(Number) :-
    nb_getval(frame, frame(Low, High, Scale, Shift)),
    draw(Low, High, Base),
    Number is Scale * Base + Shift.

variable(Sort, Variable) :-
    nb_getval(pool, Pool),
    findall(v(Sort, Id, Values), member(v(Sort, Id, Values), Pool), Variables),
    pick(Variables, Variable).

% operand(+Sort, -Operand): mostly a variable, and otherwise a value that one might have.
operand(Sort, Operand) :-
    variable(Sort, Variable),
    (   chance(85)
    ->  Operand = Variable
    ;   instance_of(Variable, Operand)
    ).

fresh(Sort, Drawn, v(Sort, Id, Values)) :-
    draw(100, 1000000, Id),
    sort(Drawn, Values).

% outcome(+Expression, -Variable): a new variable with values that Expression takes or just misses.
% Without it, an equation over wide domains would hardly ever have a solution.
outcome(Expression, Variable) :-
    findall(Value,
            (   member(Miss, [0, 0, 0, 1, -1]),
                instance_of(Expression, Ground),
                value(Ground, Exact),
                Value is Exact + Miss,
                representable(Value)
            ),
            Values),
    fresh(outcome, [0|Values], Variable).

% instance_of(+Term, -Ground): Term with a random value for each variable.
instance_of(Term, Ground) :-
    open_term(Term, Ground, Variables),
    maplist(some_value, Variables).

some_value(v(_, _, Values)-Value) :-
    pick(Values, Value).

times_size(v(_, _, Values)-_, Product0, Product) :-
    length(Values, Size),
    Product is Product0 * Size.

% open_term(+Term, -Open, -Variables): Open has real variables, which Variables lists as v(...)-Variable.
open_term(Term, Open, Variables) :-
    opened(Variables, Term, Open),
    length(Variables, _),
    !.

opened(Variables, Term, Open) :-
    (   \+ compound(Term)
    ->  Open = Term
    ;   Term = v(_, _, _)
    ->  memberchk(Term-Open, Variables)
    ;   Term =.. [Name|Arguments],
        maplist(opened(Variables), Arguments, Opened),
        Open =.. [Name|Opened]
    ).
