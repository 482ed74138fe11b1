%% library(clpfd)
%% no_autoload
% A sequence that a finite automaton accepts, as one row of a table for each step.

%! automaton(+Signature, +Nodes, +Arcs)
%  The automaton accepts the list of variables. Nodes has source(Node) and sink(Node), and Arcs has
%  arc(From, Integer, To).
automaton(Signature, Nodes, Arcs) :-
    automaton(_, _, Signature, Nodes, Arcs, [], [], _).

%! automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%  As automaton/3, with counters that go from Initials to Finals. An arc(From, Integer, To, Updates)
%  has an expression for each, over Counters and over Template, which stands for that step's element
%  of Sequence.
automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    must_be(list, Signature),
    must_be(list, Nodes),
    must_be(list, Arcs),
    must_be(list, Counters),
    must_be(list, Initials),
    (   var(Sequence)
    ->  Sequence = Signature
    ;   must_be(list, Sequence)
    ),
    automaton_arcs(Arcs, Counters, Complete),
    findall(Name, automaton_node(Nodes, Complete, Name), Found),
    sort(Found, Names),
    automaton_numbered(Names, 1, Pairs),
    list_to_assoc(Pairs, Numbers),
    automaton_rows(Complete, Numbers, 1, Rows, Updates),
    automaton_end(source, Nodes, Numbers, First),
    automaton_end(sink, Nodes, Numbers, Last),
    automaton_steps(Signature, First, Last, Steps),
    (   Counters == []
    ->  automaton_without_numbers(Rows, PlainRows),
        automaton_without_numbers(Steps, PlainSteps),
        tuples_in(PlainSteps, PlainRows),
        Finals = Initials
    ;   tuples_in(Steps, Rows),
        automaton_count(Steps, Sequence, t(Template, Counters, Updates), Initials, Finals),
        (   automaton_is_deterministic(Nodes, Complete)
        ->  true
        ;   append(Steps, Choices),
            when(ground(Signature-Sequence-Initials-Finals), \+ \+ clpfd:label(Choices))
        )
    ).

% Otherwise the counters of different paths mix, and only a search can tell that one path fits.
automaton_is_deterministic(Nodes, Arcs) :-
    findall(Name, member(source(Name), Nodes), [_]),
    findall(From-Label, member(arc(From, Label, _, _), Arcs), Ways),
    sort(Ways, Different),
    same_length(Ways, Different).

automaton_arcs([], _, []).
automaton_arcs([Arc|Arcs], Counters, [Complete|Rest]) :-
    must_be(nonvar, Arc),
    (   Arc = arc(From, Label, To)
    ->  Complete = arc(From, Label, To, Counters)
    ;   Arc = arc(_, _, _, Updates),
        same_length(Updates, Counters)
    ->  Complete = Arc
    ;   throw(error(domain_error(automaton_arc, Arc), context(automaton/8, _)))
    ),
    automaton_arcs(Arcs, Counters, Rest).

automaton_node(Nodes, Arcs, Name) :-
    (   member(Node, Nodes),
        must_be(nonvar, Node),
        (   (   Node = source(Name)
            ;   Node = sink(Name)
            )
        ->  true
        )
    ;   member(arc(From, _, To, _), Arcs),
        member(Name, [From, To])
    ),
    must_be(ground, Name).

automaton_numbered([], _, []).
automaton_numbered([Name|Names], Number, [Name-Number|Pairs]) :-
    Next is Number + 1,
    automaton_numbered(Names, Next, Pairs).

automaton_rows([], _, _, [], []).
automaton_rows([arc(From, Label, To, Own)|Arcs], Numbers, Arc, [[Arc, Before, Label, After]|Rows], [Own|Updates]) :-
    get_assoc(From, Numbers, Before),
    get_assoc(To, Numbers, After),
    Next is Arc + 1,
    automaton_rows(Arcs, Numbers, Next, Rows, Updates).

automaton_end(Kind, Nodes, Numbers, State) :-
    Node =.. [Kind, Name],
    findall(Number, (member(Node, Nodes), get_assoc(Name, Numbers, Number)), States),
    fd_domain(State, States).

automaton_steps([], State, State, []).
automaton_steps([Label|Labels], Before, Last, [[_, Before, Label, After]|Steps]) :-
    automaton_steps(Labels, After, Last, Steps).

automaton_without_numbers([], []).
automaton_without_numbers([[_|Rest]|Rows], [Rest|Rests]) :-
    automaton_without_numbers(Rows, Rests).

automaton_count([], [], _, Values, Values).
automaton_count([[Arc|_]|Steps], [Element|Elements], Pattern, Before, Finals) :-
    Pattern = t(Template, Counters, Updates),
    term_variables(Template-Counters, Own),
    term_variables(Own-Updates, All),
    append(Own, Outer, All),
    copy_term_nat(Outer-Pattern, Outer-t(Element, Before, Expressions)),
    transpose(Expressions, ByCounter),
    automaton_update(ByCounter, Arc, After),
    automaton_count(Steps, Elements, Pattern, After, Finals).

automaton_update([], _, []).
automaton_update([Expressions|More], Arc, [Value|Values]) :-
    automaton_options(Expressions, 1, Arc, Options),
    element(Arc, Options, Value),
    automaton_update(More, Arc, Values).

% An expression need have no value on the arcs that cannot be taken.
automaton_options([], _, _, []).
automaton_options([Expression|Expressions], Number, Arc, [Option|Options]) :-
    (   \+ Arc = Number
    ->  Option = 0
    ;   '$fd_post'(Expression #= Option, 0)
    ),
    Next is Number + 1,
    automaton_options(Expressions, Next, Arc, Options).
