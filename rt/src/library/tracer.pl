% The tracer's interpreter of clauses. Each goal runs in a box with the ports of Byrd's model.

%! '$traced'(+Depth, :Goal)
%! '$traced'(+Depth, :Goal, ?A)
%! '$traced'(+Depth, :Goal, ?A, ?B)
%! '$traced'(+Depth, :Goal, ?A, ?B, ?C)
%! '$traced'(+Depth, :Goal, ?A, ?B, ?C, ?D)
%! '$traced'(+Depth, :Goal, ?A, ?B, ?C, ?D, ?E)
%! '$traced'(+Depth, :Goal, ?A, ?B, ?C, ?D, ?E, ?F)
%! '$traced'(+Depth, :Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
%  As call/N, where the tracer can see it.
'$traced'(Depth, Goal) :-
    trace_call(Goal, [], Depth).
'$traced'(Depth, Goal, A) :-
    trace_call(Goal, [A], Depth).
'$traced'(Depth, Goal, A, B) :-
    trace_call(Goal, [A, B], Depth).
'$traced'(Depth, Goal, A, B, C) :-
    trace_call(Goal, [A, B, C], Depth).
'$traced'(Depth, Goal, A, B, C, D) :-
    trace_call(Goal, [A, B, C, D], Depth).
'$traced'(Depth, Goal, A, B, C, D, E) :-
    trace_call(Goal, [A, B, C, D, E], Depth).
'$traced'(Depth, Goal, A, B, C, D, E, F) :-
    trace_call(Goal, [A, B, C, D, E, F], Depth).
'$traced'(Depth, Goal, A, B, C, D, E, F, G) :-
    trace_call(Goal, [A, B, C, D, E, F, G], Depth).

trace_call(Closure, Arguments, Depth) :-
    '$trace_body'(Closure, Arguments, Body),
    trace_opaque(Body, Depth).

% Runs a body whose cuts are local to it.
trace_opaque(Body, Depth) :-
    '$choice_level'(Cut),
    trace_body(Body, Cut, Depth).

trace_body(true, _, _) :-
    !.
trace_body(!, Cut, _) :-
    !,
    trace_cut(Cut).
trace_body((First, Second), Cut, Depth) :-
    !,
    trace_body(First, Cut, Depth),
    trace_body(Second, Cut, Depth).
trace_body((If -> Then ; Else), Cut, Depth) :-
    !,
    (   trace_opaque(If, Depth)
    ->  trace_body(Then, Cut, Depth)
    ;   trace_body(Else, Cut, Depth)
    ).
trace_body((If *-> Then ; Else), Cut, Depth) :-
    !,
    (   trace_opaque(If, Depth)
    *-> trace_body(Then, Cut, Depth)
    ;   trace_body(Else, Cut, Depth)
    ).
trace_body((Either ; Or), Cut, Depth) :-
    !,
    (   trace_body(Either, Cut, Depth)
    ;   trace_body(Or, Cut, Depth)
    ).
trace_body((If -> Then), Cut, Depth) :-
    !,
    (   trace_opaque(If, Depth)
    ->  trace_body(Then, Cut, Depth)
    ).
trace_body((If *-> Then), Cut, Depth) :-
    !,
    trace_opaque(If, Depth),
    trace_body(Then, Cut, Depth).
trace_body(\+ Goal, _, Depth) :-
    !,
    \+ trace_call(Goal, [], Depth).
trace_body(Module:Goal, Cut, Depth) :-
    !,
    (   Module == user
    ->  '$trace_body'(Goal, [], Body),
        trace_body(Body, Cut, Depth)
    ;   '$call_body'(Module:Goal, Cut)
    ).
trace_body(Goal, _, Depth) :-
    (   functor(Goal, call, Arity),
        Arity >= 1,
        Arity =< 8
    ->  Goal =.. [_, Closure|Arguments],
        trace_call(Closure, Arguments, Depth)
    ;   '$trace_treatment'(Goal, Depth, How, Ports),
        (   Ports == true
        ->  trace_box(Goal, Depth)
        ;   trace_run(How, Goal, Depth)
        )
    ).

trace_cut(Level) :-
    '$call_body'(!, Level).

trace_run(clauses, Goal, Depth) :-
    '$choice_level'(Cut),
    '$clause'(user:Goal, Body),
    trace_body(Body, Cut, Depth).
trace_run(call(Goal), _, Depth) :-
    (   trace_phrase(Goal, Body)
    ->  trace_call(Body, [], Depth)
    ;   call(user:Goal)
    ).

% Body is what a goal of the system's phrase/2,3 runs. A faulty goal is left to raise its own error.
trace_phrase(phrase(Grammar, List), Body) :-
    \+ current_predicate(user:phrase/2),
    trace_grammar(Grammar, List, [], Body).
trace_phrase(phrase(Grammar, List, Rest), Body) :-
    \+ current_predicate(user:phrase/3),
    trace_grammar(Grammar, List, Rest, Body).

trace_grammar(Grammar, List, Rest, Body) :-
    callable(Grammar),
    catch(system:phrase([], List, _), _, fail),
    catch(system:phrase([], Rest, _), _, fail),
    catch(system:dcg_translate_rule((start --> Grammar), (start(From, To) :- Body)), _, fail),
    From = List,
    To = Rest.

% A box that exits with no choice left inside it is taken away, so it has no Redo or Fail port.
trace_box(Goal, Depth) :-
    '$choice_level'(Outside),
    trace_attempt,
    '$choice_level'(Start),
    (   '$choice_level'(Inside),
        Box = box(Goal, Depth, Start, Inside),
        trace_port(call, Box),
        % The command at the Call port may have changed the treatment.
        '$trace_treatment'(Goal, Depth, How, _),
        Deeper is Depth + 1,
        catch(system:trace_run(How, Goal, Deeper), Ball, system:trace_exception(Box, Ball)),
        '$choice_level'(Left),
        trace_port(exit, Box),
        (   Left == Inside
        ->  trace_cut(Outside)
        ;   (   true
            ;   trace_port(redo, Box),
                fail
            )
        )
    ;   '$trace_port'(fail, Goal, Depth, _),
        fail
    ).

trace_attempt.
trace_attempt :-
    '$trace_retrying',
    trace_attempt.

trace_exception(Box, Ball) :-
    trace_port(exception, Box),
    throw(Ball).

trace_port(Port, box(Goal, Depth, Start, Inside)) :-
    '$trace_port'(Port, Goal, Depth, Next),
    (   Next == continue
    ->  true
    ;   Next == retry
    ->  trace_cut(Start),
        fail
    ;   trace_cut(Inside),
        fail
    ).
