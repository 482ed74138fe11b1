% Runs each query of the generated programs, and prints what happens in a form that depends on no
% system's writer, variable names or error contexts.

:- initialization(main).
:- dynamic(shown/0).

main :-
    query(Query),
    write('?- '),
    write(Query),
    nl,
    flush_output,
    retractall(shown),
    catch(solutions(Query), Ball, exception(Ball)),
    fail.
main.

solutions(Query) :-
    call(Query, Bindings),
    show(yes, Bindings),
    assertz(shown),
    findall(x, shown, [_, _, _, _, _, _, _, _, _, _, _, _]),
    !.
solutions(_) :-
    show(no, more).

exception(error(Formal, _)) :-
    !,
    show(error, Formal).
exception(Ball) :-
    show(thrown, Ball).

% Generated clauses call this, so that the order of execution shows in the output.
note(Term) :-
    show(note, Term).

show(Label, Term) :-
    write(Label),
    write(' '),
    canonical(Term, [], _),
    nl.

% canonical(+Term, +Seen0, -Seen): Seen holds the variables met so far, in order.
canonical(Term, Seen0, Seen) :-
    var(Term),
    !,
    position(Seen0, Term, 0, Position, Seen),
    write('V'),
    write(Position).
canonical(Term, Seen, Seen) :-
    atomic(Term),
    !,
    write(Term).
canonical(Term, Seen0, Seen) :-
    Term =.. [Name|Arguments],
    write(Name),
    arguments(Arguments, '(', Seen0, Seen).

arguments([], _, Seen, Seen) :-
    write(')').
arguments([Argument|Arguments], Separator, Seen0, Seen) :-
    write(Separator),
    canonical(Argument, Seen0, Seen1),
    arguments(Arguments, ',', Seen1, Seen).

position([], Variable, Position, Position, [Variable]).
position([Other|Seen0], Variable, Position0, Position, [Other|Seen]) :-
    (   Other == Variable
    ->  Position = Position0,
        Seen = Seen0
    ;   Position1 is Position0 + 1,
        position(Seen0, Variable, Position1, Position, Seen)
    ).

% Meta-predicates of the program's own, for closures to be passed to.
pass(G) :- call(G).
pass(G, A) :- call(G, A).
pass(G, A, B) :- call(G, A, B).
pass(G, A, B, C) :- call(G, A, B, C).

relay(G) :- pass(G).
relay(G, A) :- pass(G, A).
relay(G, A, B) :- pass(G, A, B), note(relayed).
relay(G, A, B, C) :- ( pass(G, A, B, C) ; note(spent), fail ).

map(_, [], []).
map(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), map(G, Xs, Ys).

fold(_, [], V, V).
fold(G, [X|Xs], V0, V) :- call(G, X, V0, V1), fold(G, Xs, V1, V).

keep(_, [], []).
keep(G, [X|Xs], [X|Kept]) :- call(G, X), !, keep(G, Xs, Kept).
keep(G, [_|Xs], Kept) :- keep(G, Xs, Kept).
