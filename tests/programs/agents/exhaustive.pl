% Random programs: each outcome must be one that a search of all the language's transitions finds.
% The search shares nothing with the library: its store is the set of all solutions, as bits.
% For more programs: hornlift run exhaustive.pl -- SEED COUNT
% skip: gc-stress (the search takes too long)

:- use_module(library(agents)).
:- use_module(library(clpfd)).
:- initialization(main).
:- dynamic([rule/6, program/3, solutions/3, seen/1]).

main :-
    current_prolog_flag(argv, Arguments),
    (   append(_, [SeedText, CountText], Arguments),
        atom_number(SeedText, Seed)
    ->  atom_number(CountText, Count)
    ;   Seed-Count = 1-16
    ),
    set_random(seed(Seed)),
    forall(between(1, Count, Number), make_program(Number)),
    tmp_file(agents, File),
    setup_call_cleanup(open(File, write, Out), write_programs(Out), close(Out)),
    consult(File),
    delete_file(File),
    forall(program(Number, Domain, Calls), check(Number, Domain, Calls)),
    setof(Kind, seen(Kind), Kinds),
    format("~d programs, with the outcomes ~w~n", [Count, Kinds]).

% A program has four agents over three variables, which are v(1) to v(3). Each calls only later ones.

make_program(Number) :-
    random_member(Domain, [terms, integers]),
    forall(( between(1, 4, Level), random_between(1, 3, Count), between(1, Count, _) ),
           make_rule(Number, Domain, Level)),
    some(2, 3, call_of(Number, 1), Calls),
    assertz(program(Number, Domain, Calls)).

make_rule(Number, Domain, Level) :-
    format(atom(Name), 'p~d_~d', [Number, Level]),
    some(0, 2, constraint(ask, Domain), Ask),
    some(0, 2, constraint(tell, Domain), Tell),
    random_permutation([1, 2, 3], [A, B, _]),
    variable(X),
    random_member(Goal, [true, true, pick(X, [A, B]), pick_apart(X, [A, B]), pick_apart(X, [A, B])]),
    Later is Level + 1,
    random_member(Most, [1, 1, 2]),
    (   Later =< 4
    ->  some(0, Most, call_of(Number, Later), Tail)
    ;   Tail = []
    ),
    assertz(rule(Number, Name, Ask, Tell, Goal, Tail)).

some(Least, Most, Make, Items) :-
    random_between(Least, Most, Count),
    length(Items, Count),
    maplist(Make, Items).

call_of(Number, First, Call) :-
    random_between(First, 4, Level),
    format(atom(Name), 'p~d_~d', [Number, Level]),
    some(3, 3, variable, Arguments),
    Call =.. [Name|Arguments].

variable(v(N)) :-
    random_between(1, 3, N).

constraint(Part, Domain, Constraint) :-
    random_permutation([v(1), v(2), v(3)], [X, Y, _]),
    random_between(1, 3, C),
    findall(Form, form(Part, Domain, X, Y, C, Form), Forms),
    random_member(Constraint, Forms).

form(_, _, X, Y, C, Form) :-
    member(Form, [X = C, X = Y]).
form(_, terms, X, Y, C, Form) :-
    member(Form, [dif(X, C), dif(X, Y)]).
form(_, integers, X, Y, C, Form) :-
    member(Form, [X #>= C, X #=< C, X #\= C, X #< Y]).
form(ask, _, X, _, C, Form) :-
    member(Form, [integer(X), X >= C]).

pick(X, Values) :-
    member(X, Values).
pick_apart(X, Values) :-
    sleep(0),
    member(X, Values).

write_programs(Out) :-
    format(Out, ":- style_check(-singleton).~n", []),
    forall(distinct(Name, rule(_, Name, _, _, _, _)), format(Out, ":- agent(~q/3).~n", [Name])),
    forall(rule(_, Name, Ask, Tell, Goal, Tail), write_rule(Out, Name, [Ask, Tell, Goal, Tail])).

write_rule(Out, Name, Parts) :-
    Variables = ['$VAR'(0), '$VAR'(1), '$VAR'(2)],
    put(Variables, Parts, [Asks, Tells, Goal, Calls]),
    Head =.. [Name|Variables],
    maplist(join, [',', ',', &], [Asks, Tells, Calls], [Ask, Tell, Tail]),
    format(Out, "~q :- (~q) : (~q) -> ~q ; ~q.~n", [Head, Ask, Tell, Goal, Tail]).

join(_, [], true).
join(Operator, [Item|Items], Joined) :-
    join(Operator, Items, Rest),
    Joined =.. [Operator, Item, Rest].

put(Values, Term, Result) :-
    (   Term = v(N)
    ->  nth1(N, Values, Result)
    ;   Term =.. [Name|Arguments],
        maplist(put(Values), Arguments, Results),
        Result =.. [Name|Results]
    ).

% What the library does, for each order of the first agents.

check(Number, Domain, Calls) :-
    mask(Domain, true, Everything),
    msort(Calls, Start),
    empty_assoc(Visited),
    search([Everything-Start], Domain, Visited, Found),
    sort(Found, Allowed),
    forall(permutation(Calls, Order),
           (   run(Domain, Order, Outcome),
               functor(Outcome, Kind, _),
               assertz(seen(Kind)),
               (   memberchk(Outcome, Allowed)
               ->  true
               ;   format("~q gives ~q, not one of ~q~n", [Order, Outcome, Allowed]),
                   forall(rule(Number, Name, Ask, Tell, Goal, Tail),
                          write_rule(user_output, Name, [Ask, Tell, Goal, Tail]))
               )
           )).

run(Domain, Order, Outcome) :-
    Variables = [_, _, _],
    (   Domain == integers
    ->  Variables ins 1..3
    ;   true
    ),
    put(Variables, Order, Calls),
    join(&, Calls, Tail),
    (   catch(agents(Tail), error(deadlock(Waits), _), true)
    ->  (   var(Waits)
        ->  aggregate_all(sum(Bit), ( valuation(Domain, Values, Bit), Variables = Values ), Store),
            Outcome = success(Store)
        ;   findall(Name, ( member(waits(agent(Agent), _), Waits), functor(Agent, Name, _) ), Names),
            msort(Names, Sorted),
            Outcome = deadlock(Sorted)
        )
    ;   Outcome = failure
    ).

% The search. Three values that no program names stand for all other terms.

valuation(Domain, [A, B, C], Bit) :-
    memberchk(Domain-Size, [terms-6, integers-3]),
    between(1, Size, A),
    between(1, Size, B),
    between(1, Size, C),
    Bit is 1 << (((A - 1) * Size + B - 1) * Size + C - 1).

mask(Domain, Constraint, Mask) :-
    (   solutions(Constraint, Domain, Found)
    ->  Mask = Found
    ;   aggregate_all(sum(Bit), ( valuation(Domain, Values, Bit), put(Values, Constraint, Goal), Goal ), Mask),
        assertz(solutions(Constraint, Domain, Mask))
    ).

% A type test or a comparison speaks only of a variable that has its value.
is_test(integer(X), X).
is_test(X >= _, X).

has_value(Domain, Store, X) :-
    between(1, 3, Value),
    mask(Domain, X = Value, Mask),
    Store /\ Mask =:= Store.

entails(Domain, Store, Constraint) :-
    forall(is_test(Constraint, X), has_value(Domain, Store, X)),
    mask(Domain, Constraint, Mask),
    Store /\ Mask =:= Store.

add(Domain, Constraint, Store0, Store) :-
    (   is_test(Constraint, X),
        \+ has_value(Domain, Store0, X)
    ->  Store = Store0
    ;   mask(Domain, Constraint, Mask),
        Store is Store0 /\ Mask,
        Store =\= 0
    ).

search([], _, _, []).
search([State|States], Domain, Visited0, Outcomes) :-
    (   get_assoc(State, Visited0, _)
    ->  search(States, Domain, Visited0, Outcomes)
    ;   State == failure
    ->  Outcomes = [failure|More],
        search(States, Domain, Visited0, More)
    ;   put_assoc(State, Visited0, true, Visited),
        findall(Next, step(Domain, State, Next), Successors),
        (   Successors == []
        ->  ending(State, Outcome),
            Outcomes = [Outcome|More]
        ;   Outcomes = More
        ),
        append(Successors, States, Pending),
        search(Pending, Domain, Visited, More)
    ).

ending(Store-[], success(Store)) :-
    !.
ending(_-Agents, deadlock(Sorted)) :-
    findall(Name, ( member(Agent, Agents), functor(Agent, Name, _) ), Names),
    msort(Names, Sorted).

step(Domain, Store-Processes, Next) :-
    select(Process, Processes, Others),
    move(Process, Domain, Store, Result),
    (   Result = After-New
    ->  append(New, Others, All),
        msort(All, Sorted),
        Next = After-Sorted
    ;   Next = failure
    ).

move(answer(Constraint, Tail), Domain, Store, Result) :-
    !,
    (   add(Domain, Constraint, Store, After)
    ->  Result = After-Tail
    ;   Result = failure
    ).
move(Agent, Domain, Store, After-[answer(Answer, Tail)]) :-
    clause_of(Agent, Ask, Tell, Goal, Tail),
    maplist(entails(Domain, Store), Ask),
    foldl(add(Domain), Tell, Store, After),
    (   Goal == true
    ->  Answer = true
    ;   Goal =.. [_, X, Values],
        member(Value, Values),
        add(Domain, X = Value, After, _)
    ->  Answer = (X = Value)
    ;   Answer = fail
    ).
move(Agent, Domain, Store, failure) :-
    \+ ( clause_of(Agent, Ask, Tell, _, _),
         append([Ask, Tell, Ask], Guard),
         foldl(add(Domain), Guard, Store, _)
       ).

clause_of(Agent, Ask, Tell, Goal, Tail) :-
    Agent =.. [Name|Arguments],
    rule(_, Name, Ask0, Tell0, Goal0, Tail0),
    put(Arguments, [Ask0, Tell0, Goal0, Tail0], [Ask, Tell, Goal, Tail]).
