% Decides the asks of an agent that could not commit: whether they have failed, or what they wait for.
%
% The tests are those of agents_compiler.pl. A clause waits for the first that is undecided, and a need
% says how it hears of a change:
%
%     bound(Variables)     one of them is bound
%     narrowed(Variables)  that, or its finite domain shrinks
%     changed(Variables)   that, or anything else is told: no solver reports such a change

%! '$agent_apart'(@Left, @Right)
%  The store entails that the terms differ.
'$agent_apart'(Left, Right) :-
    (   atomic(Left),
        atomic(Right)
    ->  Left \== Right
    ;   \+ catch(system:agent_unify(Left, Right), error(type_error(_, _), _), fail)
    ).

agent_unify(Term, Term) :-
    '$wake'.

%! '$agent_needs'(+Module, @Agent, -Needs)
%  Needs has one for each clause that may yet commit. Fails if Module has no clause for Agent.
'$agent_needs'(Module, Agent, Needs) :-
    agent_needs(Module, Agent, 1, Needs).

% A clause whose ask holds has not committed, so its tell is inconsistent.
agent_needs(Module, Agent, Number, Needs) :-
    Module:'$agent_ask'(Agent, Number, Tests),
    !,
    (   agent_ask(Tests, Need),
        Need \== none
    ->  Needs = [Need|More]
    ;   Needs = More
    ),
    Next is Number + 1,
    (   agent_needs(Module, Agent, Next, Found)
    ->  More = Found
    ;   More = []
    ).

% Fails if the store refutes a test.
agent_ask([], none).
agent_ask([Test|Tests], Need) :-
    agent_try(Test, Found),
    (   Found == none
    ->  agent_ask(Tests, Need)
    ;   Need = Found,
        (   Tests == []
        ->  true
        ;   \+ \+ agent_may_hold(Tests)
        )
    ).

% An error is not yet one, as the undecided test before it may be there to prevent it.
agent_may_hold([]).
agent_may_hold([Test|Tests]) :-
    (   agent_cannot_raise(Test)
    ->  agent_try(Test, _)
    ;   catch(system:agent_try(Test, _), error(Formal, Context), system:agent_excuse(Formal, Context))
    ),
    agent_may_hold(Tests).

agent_cannot_raise(shape(_, _)).
agent_cannot_raise(same(_, _)).
agent_cannot_raise(type(_)).
agent_cannot_raise(ground([Term|_], _)) :-
    var(Term).

agent_excuse(Formal, Context) :-
    (   subsumes_term(resource_error(_), Formal)
    ->  throw(error(Formal, Context))
    ;   true
    ).

agent_try(shape(Term, Shape), Need) :-
    (   var(Term)
    ->  Need = bound([Term])
    ;   Term = Shape,
        Need = none
    ).
agent_try(same(Left, Right), Need) :-
    unifiable(Left, Right, Unifier),
    (   Unifier == []
    ->  Need = none
    ;   agent_sides_of(Unifier, Variables),
        Need = bound(Variables)
    ).
agent_try(apart(Term, Pattern, Known), Need) :-
    (   '$agent_apart'(Term, Pattern)
    ->  Need = none
    ;   \+ subsumes_term(Pattern-Known, Term-Known),
        unifiable(Term, Pattern, Unifier),
        agent_sides_of(Unifier, Variables),
        Need = changed(Variables)
    ).
agent_try(type(Goal), Need) :-
    arg(1, Goal, Term),
    (   var(Term)
    ->  Need = bound([Term])
    ;   call(system:Goal),
        Need = none
    ).
agent_try(list(Term), Need) :-
    (   is_list(Term)
    ->  Need = none
    ;   is_of_type(list_or_partial_list, Term),
        agent_open_end(Term, End),
        Need = bound([End])
    ).
agent_try(ground(Terms, Goal), Need) :-
    (   term_variables(Terms, Variables),
        last(Variables, Last)
    ->  Need = bound([Last])
    ;   call(system:Goal),
        Need = none
    ).
agent_try(integers(Constraint), Need) :-
    (   '$agent_entailed'(Constraint)
    ->  Need = none
    ;   \+ '$agent_refuted'(Constraint),
        term_variables(Constraint, Variables),
        (   agent_have_domains(Variables)
        ->  Need = narrowed(Variables)
        ;   Need = changed(Variables)
        )
    ).
agent_try(reals(Library, Constraints), Need) :-
    (   Library:entailed(Constraints)
    ->  Need = none
    ;   \+ \+ Library:{Constraints},
        term_variables(Constraints, Variables),
        Need = changed(Variables)
    ).

agent_sides_of([], []).
agent_sides_of([Left = Right|Unifier], [Left|Variables]) :-
    (   var(Right)
    ->  Variables = [Right|More]
    ;   Variables = More
    ),
    agent_sides_of(Unifier, More).

agent_open_end(List, End) :-
    (   var(List)
    ->  End = List
    ;   List = [_|Rest],
        agent_open_end(Rest, End)
    ).

% To watch any other variable would tell the store that it is an integer.
agent_have_domains([]).
agent_have_domains([Variable|Variables]) :-
    get_attr(Variable, clpfd, _),
    agent_have_domains(Variables).

%! '$agent_awaited'(+Module, @Agent, -Asks)
%  Asks joins with ; the asks that may yet come to hold together with their tells. Fails if none may.
'$agent_awaited'(Module, Agent, Asks) :-
    findall(Number, system:agent_is_viable(Module, Agent, Number), Numbers),
    agent_asks(Numbers, Module, Agent, Asks).

agent_is_viable(Module, Agent, Number) :-
    Module:'$agent_ask'(Agent, Number, Tests),
    \+ \+ ( agent_ask(Tests, Need),
            Need \== none
          ),
    once(Module:'$agent_guard'(Agent, Number, _, Constraints)),
    \+ \+ ( agent_assume(Constraints, Module),
            agent_may_hold(Tests)
          ).

agent_assume([], _).
agent_assume([Constraint|Constraints], Module) :-
    catch((Module:Constraint, '$wake'), error(Formal, Context), system:agent_excuse(Formal, Context)),
    agent_assume(Constraints, Module).

agent_asks([Number|Numbers], Module, Agent, Asks) :-
    once(Module:'$agent_guard'(Agent, Number, Ask, _)),
    (   Numbers == []
    ->  Asks = Ask
    ;   Asks = (Ask ; Others),
        agent_asks(Numbers, Module, Agent, Others)
    ).
