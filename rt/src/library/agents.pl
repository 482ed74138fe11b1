%% no_autoload
% Agents that ask and tell a shared store of constraints, and run sequential goals in parallel.
%
% This file reads the declarations. agents_compiler.pl turns each clause into Prolog, and
% agents_scheduler.pl runs the result. In a module, `:- agent(p/1).` gives:
%
%     p(X) :- system:'$agent_start'(Module, p(X)).
%     '$agent_commit'(p(X), Trace, Next) :- 'agent p'(X, Trace, Next).
%
% The first is what the module exports, and what leads from an import to the agent's home.

:- op(950, xfy, &).

:- dynamic(system:term_expansion/4).
:- multifile(system:term_expansion/4).
:- dynamic(system:agent_declared/5).

%! agents(:Tail)
%  Runs the agents of Tail, which are joined by &, until none is left, and leaves the store on their
%  variables. If those that are left all wait, it raises a deadlock error.
agents(Qualified) :-
    strip_module(Qualified, Module, Tail),
    '$agent_start'(Module, Tail).

%! agent(+Indicators)
%  As a directive, declares that the clauses of each Name/Arity in this file have the form
%  Head :- (Ask) : (Tell) -> SeqGoal ; Tail.
agent(Indicators) :-
    Why = 'it must stand alone after `:-` in a file',
    throw(error(permission_error(call, directive, agent(Indicators)), context(_, Why))).

term_expansion(Term, _, Expansion, _) :-
    prolog_load_context(source, Source),
    prolog_load_context(module, Module),
    agent_expansion(Term, Module, Source, Expansion).

agent_expansion(begin_of_file, _, Source, _) :-
    !,
    retractall(system:agent_declared(_, _, _, Source, _)),
    fail.
agent_expansion((:- Directive), Module, Source, [(:- multifile(Tables))|Clauses]) :-
    !,
    nonvar(Directive),
    Directive = agent(Indicators),
    predicate_property(Module:agent(_), imported_from(system)),
    Tables = ['$agent_commit'/3, '$agent_ask'/3, '$agent_guard'/4],
    must_be(acyclic, Indicators),
    agent_indicators(Indicators, Module, Source, Checked, []),
    agent_declarations(Checked, Module, Source, Clauses, []).
agent_expansion(Clause, Module, Source, Clauses) :-
    (   Clause = (Head :- Body)
    ->  true
    ;   Head = Clause,
        Body = true
    ),
    callable(Head),
    functor(Head, Name, Arity),
    agent_declared(Name, Arity, Module, Source, Count),
    !,
    must_be(acyclic, Clause),
    Number is Count + 1,
    '$agent_compile'(Module, Number, Head, Body, Clauses),
    retractall(system:agent_declared(Name, Arity, Module, Source, _)),
    assertz(system:agent_declared(Name, Arity, Module, Source, Number)).

% All are checked before any is declared.
agent_indicators(Indicators, Module, Source) -->
    (   { var(Indicators) }
    ->  { throw(error(instantiation_error, context(agent/1, _))) }
    ;   { Indicators == [] }
    ->  []
    ;   {   Indicators = [First|Rest]
        ;   Indicators = (First, Rest)
        }
    ->  agent_indicators(First, Module, Source),
        agent_indicators(Rest, Module, Source)
    ;   { Indicators = Name/Arity,
          atom(Name),
          integer(Arity),
          Arity >= 0
        }
    ->  { agent_check_name(Name, Arity, Module, Source) },
        [Indicators]
    ;   { throw(error(type_error(predicate_indicator, Indicators), context(agent/1, _))) }
    ).

agent_check_name(Name, Arity, Module, Source) :-
    (   Arity > 200
    ->  throw(error(representation_error(max_arity), context(agent/1, 'an agent has at most 200 arguments')))
    ;   \+ agent_declared(Name, Arity, Module, Source, _),
        functor(Head, Name, Arity),
        agent_name_is_taken(Module, Head, Why)
    ->  throw(error(permission_error(declare, agent, Name/Arity), context(agent/1, Why)))
    ;   true
    ).

agent_name_is_taken(_, Head, 'that name has a meaning in a tail') :-
    memberchk(Head, [true, _ & _, _:_, (_, _), (_ ; _), (_ -> _)]).
agent_name_is_taken(Module, Head, 'it is a predicate of the ISO standard') :-
    predicate_property(Module:Head, iso).
agent_name_is_taken(Module, Head, 'it is a predicate already; the declaration must come before the clauses') :-
    predicate_property(Module:Head, implementation_module(Module)),
    predicate_property(Module:Head, defined).

agent_declarations([], _, _) -->
    [].
agent_declarations([Name/Arity|Indicators], Module, Source) -->
    (   { agent_declared(Name, Arity, Module, Source, _) }
    ->  []
    ;   { assertz(system:agent_declared(Name, Arity, Module, Source, 0)),
          functor(Head, Name, Arity),
          '$agent_step'(Head, Trace, Next, Step),
          functor(Step, StepName, StepArity)
        },
        [ (:- discontiguous(StepName/StepArity)),
          (Head :- system:'$agent_start'(Module, Head)),
          ('$agent_commit'(Head, Trace, Next) :- Step)
        ]
    ),
    agent_declarations(Indicators, Module, Source).
