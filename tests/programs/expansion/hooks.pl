:- initialization(main).
:- dynamic(setting/1).
:- assertz(setting(fast)).
:- nb_setval(unit, cm).
:- create_prolog_flag(shop, open, []).
:- public(main/0).
:- det(main/0).
:- license(mit).
:- predicate_options(main/1, 1, []).

fill :- forall(between(1, 3, N), ( Square is N * N, assertz(square(N, Square)) )).
:- fill.

term_expansion(squares, Facts) :- findall(static_square(N, S), square(N, S), Facts).
term_expansion(size(N), size(N, Unit)) :- nb_getval(unit, Unit).
term_expansion(names(_, _), names(Names, Line)) :-
    prolog_load_context(variable_names, Pairs),
    findall(Name, member(Name = _, Pairs), Names),
    source_location(_, Line).
term_expansion(end_of_file, [ended, end_of_file]).
term_expansion(four, _, expanded_by_four, _).

goal_expansion(log(_), true) :- setting(fast).
goal_expansion(twice(G), (G, G)).
goal_expansion(say(X), shout(X)).
goal_expansion(shout(X), write(X)).
goal_expansion(guarded(X), (nonvar(X), guarded(X))).
goal_expansion(table(X), aux(X)) :- compile_aux_clauses([aux(1), aux(2)]).

squares.
size(3).
names(First, First).
four.
guarded(_).

body(1) :- log(a), twice(say(b)), ( guarded(x) -> say(c) ; say(d) ), \+ \+ say(e).
body(2) :- findall(X, table(X), Xs), maplist(say, Xs), bagof(Y, Z^(say(f), Y = Z), _).
body(3) :- phrase(rule, []), catch(user:say(h), _, true).
rule --> { say(g) }.

:- if((setting(fast), current_prolog_flag(shop, open))).
branch(taken).
:- else.
branch(missed).
:- endif.

:- prolog_load_context(source, File), write(loading), nl, atom_concat(_, 'hooks.pl', File).

show(Goal) :- ( Goal -> numbervars(Goal, 0, _), print(Goal) ; write(failed) ), nl.

main :-
    forall(body(_), nl),
    show(findall(N-S, static_square(N, S), _)), show(findall(M, square(M, _), _)),
    show(size(_, _)), show(names(_, _)), show(ended), show(expanded_by_four), show(branch(_)),
    show(current_prolog_flag(shop, _)), show(nb_getval(unit, _)),
    show(expand_goal((twice(say(_)) ; guarded(_)), _)),
    show(expand_term((a :- once(log(1))), _)),
    show(expand_term((a --> { say(1) }), _)).
