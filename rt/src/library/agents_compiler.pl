% Compiles one clause of an agent to Prolog.
%
% The ask becomes a list of tests that bind no variable of the store. The second clause of p/2,
% `p(In, Out) :- (In = [X|Xs], X > 0) : (Out = [Y|Ys]) -> work(X, Y) ; p(Xs, Ys)`, gives:
%
%     'agent p'(In, Out, Trace, Next) :-
%         nonvar(In), In = [X|Xs], ground(X), X > 0,
%         Out = [Y|Ys],
%         !,
%         Next = next(job(Key, 'agent p/2 goal 2'(X, Y)), [p(Xs, Ys)], stream(Ys)).
%     'agent p/2 goal 2'(X, Y) :- work(X, Y).
%     '$agent_ask'(p(In, _), 2, [shape(In, [X|_]), ground([X], X > 0)]).
%     '$agent_guard'(p(In, Out), 2, (In = [X|Xs], X > 0), [In = [X|Xs], Out = [_|_]]).
%
% '$agent_ask'/3 is used when no clause commits, and '$agent_guard'/4 when no agent can move.

%! '$agent_step'(+Head, ?Trace, ?Next, -Step)
%  Step is the goal that has the agent Head commit to a clause.
'$agent_step'(Head, Trace, Next, Step) :-
    Head =.. [Name|Arguments],
    atom_concat('agent ', Name, StepName),
    append(Arguments, [Trace, Next], All),
    Step =.. [StepName|All].

%! '$agent_compile'(+Module, +Number, +Head, +Body, -Clauses)
%  Clauses are the Prolog for the clause of an agent with this Number.
'$agent_compile'(Module, Number, Written, Body, [(Step :- Code), AskFact, GuardFact|Sequential]) :-
    agent_parts(Body, Ask, Tell, Goal, Tail),
    Written =.. [Name|Patterns],
    agent_arguments(Patterns, [], Known, Arguments, Asked, Conditions),
    Head =.. [Name|Arguments],
    agent_conjuncts(Ask, Conditions, []),
    agent_conjuncts(Tell, Told, []),
    forall(member(Condition, Conditions), system:agent_check_condition(Condition, Module)),
    agent_check_goal(Tell),
    agent_check_goal(Goal),
    agent_guard_fact(Head, Number, Asked, Told, GuardFact),
    agent_tests(Asked, Module, Known, Tests, []),
    AskFact = '$agent_ask'(Head, Number, Tests),
    agent_tail(Tail, Agents, []),
    agent_stream(Told, Goal, Head-Tests, Agents, Stream),
    (   agent_is_instant(Goal)
    ->  Finish = (Goal -> Next = next(none, Agents, Stream) ; Next = failed),
        Sequential = []
    ;   agent_job(Module, Head, Number, Goal, Tests-Tell-Agents, Job, Sequential),
        Finish = (Next = next(Job, Agents, Stream))
    ),
    '$agent_step'(Head, Trace, Next, Step),
    '$source_place'(File, Line),
    Commit = [(Tell -> true), !, (Trace == true -> system:'$agent_trace'(File, Line, Head) ; true), Finish],
    foldl(system:agent_test_code, Tests, Goals, Commit),
    agent_conjunction(Goals, Code).

agent_parts(Body, Ask, Tell, Goal, Tail) :-
    (   Body == true
    ->  [Ask, Tell, Goal, Tail] = [true, true, true, true]
    ;   subsumes_term((_:_ -> _ ; _), Body)
    ->  Body = (Ask:Tell -> Goal ; Tail)
    ;   subsumes_term((_:_ -> _), Body)
    ->  Body = (Ask:Tell -> Goal),
        Tail = true
    ;   agent_refuse(agent_body, Body, 'write `(Ask) : (Tell) -> SeqGoal ; Tail`, with those parentheses')
    ).

% The compiler would find this too, but in code that the user has not written.
agent_check_goal(Goal) :-
    (   var(Goal)
    ->  true
    ;   memberchk(Goal, [(First, Second), (First ; Second), (First -> Second), (First *-> Second)])
    ->  agent_check_goal(First),
        agent_check_goal(Second)
    ;   callable(Goal)
    ->  true
    ;   throw(error(type_error(callable, Goal), _))
    ).

agent_refuse(Domain, Culprit, Why) :-
    throw(error(domain_error(Domain, Culprit), context(_, Why))).

% An argument of the head that is not a new variable is a part of the ask.
agent_arguments([], Known, Known, [], Asked, Asked).
agent_arguments([Pattern|Patterns], Known0, Known, [Argument|Arguments], Asked, Rest) :-
    (   var(Pattern),
        \+ agent_is_among(Known0, Pattern)
    ->  Argument = Pattern,
        Asked = More
    ;   Asked = [Argument = Pattern|More]
    ),
    agent_arguments(Patterns, [Argument|Known0], Known, Arguments, More, Rest).

agent_is_among([Other|Others], Variable) :-
    (   Other == Variable
    ->  true
    ;   agent_is_among(Others, Variable)
    ).

agent_is_known(Known, Term) :-
    term_variables(Term, Variables),
    forall(member(Variable, Variables), system:agent_is_among(Known, Variable)).

agent_conjuncts(Goal) -->
    (   { Goal == true }
    ->  []
    ;   { nonvar(Goal),
          Goal = (First, Second)
        }
    ->  agent_conjuncts(First),
        agent_conjuncts(Second)
    ;   [Goal]
    ).

agent_conjunction([], true).
agent_conjunction([Goal|Goals], Conjunction) :-
    (   Goals == []
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest),
        agent_conjunction(Goals, Rest)
    ).

% What an ask may hold.

agent_kind(Goal, Kind) :-
    callable(Goal),
    (   Goal = Library:Plain
    ->  atom(Library),
        memberchk(Library-Kind, [clpfd-integers, clpr-reals, clpq-reals]),
        agent_kind(Plain, Kind)
    ;   functor(Goal, Name, Arity),
        agent_vocabulary(Kind, Arity, Names),
        memberchk(Name, Names)
    ->  true
    ).

agent_vocabulary(truth, 0, [true, fail, false]).
agent_vocabulary(equation, 2, [=, ==]).
agent_vocabulary(disequation, 2, [\=, \==, dif]).
agent_vocabulary(evaluation, 2, [is]).
agent_vocabulary(comparison, 2, [<, =<, >, >=, =:=, =\=, @<, @=<, @>, @>=]).
agent_vocabulary(type, 1, [nonvar, atom, number, integer, float, rational, atomic, compound, callable, string]).
agent_vocabulary(whole, 1, [ground, is_list]).
agent_vocabulary(reals, 1, [{}]).
agent_vocabulary(integers, 1, [#\]).
agent_vocabulary(integers, 2, [in, #=, #\=, #<, #=<, #>, #>=, #\, #/\, #\/, #==>, #<==, #<==>, #<=>, ##]).

agent_check_condition(Condition, Module) :-
    (   var(Condition)
    ->  throw(error(instantiation_error, context(_, 'a part of the ask is a variable')))
    ;   Condition = {_},
        \+ predicate_property(Module:entailed(_), imported_from(system))
    ->  agent_refuse(agent_ask, Condition, 'import library(clpr) or library(clpq) first')
    ;   agent_kind(Condition, _)
    ->  true
    ;   Condition = var(_)
    ->  agent_refuse(agent_ask, Condition, 'no store entails that a variable stays unbound')
    ;   Condition = (_ ; _)
    ->  agent_refuse(agent_ask, Condition, 'write a clause for each alternative')
    ;   Why = 'an ask has only equations, disequations, type tests, comparisons and constraints',
        agent_refuse(agent_ask, Condition, Why)
    ).

agent_guard_fact(Head, Number, Asked, Told, Fact) :-
    agent_conjunction(Asked, Ask),
    convlist(system:agent_constraint(ask), Asked, Assumed),
    convlist(system:agent_constraint(tell), Told, Added),
    append(Assumed, Added, Constraints),
    copy_term('$agent_guard'(Head, Number, Ask, Constraints), Fact).

agent_constraint(Part, Goal, Constraint) :-
    agent_kind(Goal, Kind),
    (   Kind == integers
    ->  strip_module(Goal, _, Plain),
        Constraint = system:'$fd_post'(Plain, 0)
    ;   Part == ask,
        Goal = (Left == Right)
    ->  Constraint = (Left = Right)
    ;   memberchk(Goal, [_ = _, dif(_, _), {_}, _:{_}, fail, false]),
        Constraint = Goal
    ).

% The tests. Known lists the variables that stand for parts of the store; the others are the ask's own.
% A condition comes as soon as the equations have given it its variables.

agent_tests([], _, _) -->
    !.
agent_tests(Asked, Module, Known0) -->
    (   { select(Condition, Asked, Rest),
          agent_kind(Condition, Kind)
        },
        agent_test(Kind, Condition, Module, Known0, Known)
    ->  agent_tests(Rest, Module, Known)
    ;   { select(Condition, Asked, Rest),
          agent_sides(equation, Condition, Local, Term),
          var(Local),
          unify_with_occurs_check(Local, Term)
        }
    ->  agent_tests(Rest, Module, Known0)
    ;   { select(Condition, Asked, Rest),
          agent_sides(disequation, Condition, Term, Pattern),
          agent_is_known(Known0, Term)
        }
    ->  [apart(Term, Pattern, Known0)],
        agent_tests(Rest, Module, Known0)
    ;   { Asked = [Condition|_],
          agent_refuse(agent_ask, Condition, 'it has a variable that is in neither the head nor an equation with it')
        }
    ).

agent_sides(Kind, Condition, One, Other) :-
    agent_kind(Condition, Kind),
    Condition =.. [_, Left, Right],
    member(One-Other, [Left-Right, Right-Left]).

agent_test(equation, Condition, _, Known0, Known) -->
    !,
    { agent_sides(equation, Condition, Term, Pattern),
      agent_is_known(Known0, Term)
    },
    agent_match(Term, Pattern, Known0, Known).
agent_test(evaluation, Pattern is Expression, _, Known0, Known) -->
    !,
    { agent_is_known(Known0, Expression),
      term_variables(Expression, Variables)
    },
    [ground(Variables, Value is Expression)],
    agent_match(Value, Pattern, [Value|Known0], Known).
agent_test(Kind, Condition, Module, Known, Known) -->
    { agent_is_known(Known, Condition),
      agent_plain_test(Kind, Condition, Module, Test)
    },
    [Test].

agent_plain_test(truth, Goal, _, ground([], Goal)).
agent_plain_test(disequation, Goal, _, apart(Left, Right, Left-Right)) :-
    Goal =.. [_, Left, Right].
agent_plain_test(comparison, Goal, _, ground(Variables, Goal)) :-
    term_variables(Goal, Variables).
agent_plain_test(type, Goal, _, type(Goal)).
agent_plain_test(whole, ground(Term), _, ground([Term], true)).
agent_plain_test(whole, is_list(Term), _, list(Term)).
agent_plain_test(integers, Goal, _, integers(Plain)) :-
    strip_module(Goal, _, Plain).
agent_plain_test(reals, Goal, Module, reals(Library, Constraints)) :-
    (   Goal = Library:{Constraints}
    ->  true
    ;   Goal = {Constraints},
        Library = Module
    ).

agent_match(Term, Pattern, Known0, Known) -->
    (   { agent_is_known(Known0, Pattern) }
    ->  [same(Term, Pattern)],
        { Known = Known0 }
    ;   { var(Pattern) }
    ->  { Pattern = Term,
          Known = Known0
        }
    ;   { compound_name_arguments(Pattern, Name, Patterns),
          same_length(Patterns, Parts),
          compound_name_arguments(Shape, Name, Parts),
          append(Parts, Known0, Known1)
        },
        [shape(Term, Shape)],
        agent_match_each(Parts, Patterns, Known1, Known)
    ).

agent_match_each([], [], Known, Known) -->
    [].
agent_match_each([Term|Terms], [Pattern|Patterns], Known0, Known) -->
    agent_match(Term, Pattern, Known0, Known1),
    agent_match_each(Terms, Patterns, Known1, Known).

agent_test_code(shape(Term, Shape)) -->
    [nonvar(Term), Term = Shape].
agent_test_code(same(Left, Right)) -->
    [Left == Right].
agent_test_code(apart(Left, Right, _)) -->
    [system:'$agent_apart'(Left, Right)].
agent_test_code(type(Goal)) -->
    [Goal].
agent_test_code(list(Term)) -->
    [is_list(Term)].
agent_test_code(ground(Terms, Goal)) -->
    agent_ground_code(Terms),
    [Goal].
agent_test_code(integers(Goal)) -->
    [system:'$agent_entailed'(Goal)].
agent_test_code(reals(Library, Constraints)) -->
    [Library:entailed(Constraints)].

agent_ground_code([]) -->
    [].
agent_ground_code([Term|Terms]) -->
    [(atomic(Term) -> true ; ground(Term))],
    agent_ground_code(Terms).

% The body. A part of a tail that is a variable or names a module is looked at when it is reached.

agent_tail(Tail) -->
    (   {   var(Tail)
        ;   Tail = _:_
        }
    ->  ['$agent_tail'(Tail)]
    ;   { Tail == true }
    ->  []
    ;   { Tail = &(Left, Right) }
    ->  agent_tail(Left),
        agent_tail(Right)
    ;   {   \+ callable(Tail)
        ;   memberchk(Tail, [(_, _), (_ ; _), (_ -> _), [_|_], !])
        }
    ->  { agent_refuse(agent_tail, Tail, 'a tail is `true`, or agents joined by `&`') }
    ;   [Tail]
    ).

% Such a goal is over sooner than it could be handed to anyone.
agent_is_instant(Goal) :-
    nonvar(Goal),
    (   memberchk(Goal, [(First, Second), (First ; Second), (First -> Second)])
    ->  agent_is_instant(First),
        agent_is_instant(Second)
    ;   Goal = (\+ Negated)
    ->  agent_is_instant(Negated)
    ;   agent_kind(Goal, Kind),
        memberchk(Kind, [truth, equation, disequation, evaluation, comparison, type])
    ).

% The job's arguments are the variables that the goal shares with the rest of the clause.
agent_job(Module, Head, Number, Goal, Rest, job(Key, Call), [(Call :- Goal)]) :-
    functor(Head, Name, Arity),
    format(atom(JobName), 'agent ~w/~d goal ~d', [Name, Arity, Number]),
    atomic_list_concat([$, Module, :, JobName], Key),
    % The file may be loaded again.
    nb_delete(Key),
    term_variables(Goal, Own),
    term_variables(Head-Rest, Others),
    include(system:agent_is_among(Others), Own, Shared),
    (   length(Shared, Count),
        Count =< 200
    ->  Call =.. [JobName|Shared]
    ;   Call =.. [JobName, Shared]
    ).

% A clause extends a stream if it tells a term with a new variable that it hands to an agent of its tail.
agent_stream(Told, Goal, Asked, Agents, Stream) :-
    agent_conjuncts(Goal, Goals, Told),
    term_variables(Asked, Old),
    (   member(Equation, Goals),
        agent_sides(equation, Equation, Start, Cell),
        var(Start),
        agent_is_among(Old, Start),
        compound(Cell),
        term_variables(Cell, Variables),
        last(Variables, End),
        \+ agent_is_among(Old, End),
        member(Agent, Agents),
        Agent =.. [_|Arguments],
        agent_is_among(Arguments, End)
    ->  Stream = stream(End)
    ;   Stream = none
    ).
