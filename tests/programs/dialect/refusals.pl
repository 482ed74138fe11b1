% What the SWI dialect refuses or takes, where the ISO dialect does otherwise.
:- expects_dialect(swi).
:- initialization(main).

main :-
    forall(case(Name, Goal), show(Name, Goal)),
    set_prolog_flag(dialect, iso),
    writeln(iso),
    forall(case(Name, Goal), show(Name, Goal)).

show(Name, Goal) :-
    catch(( Goal -> Result = true ; Result = false ), error(Formal, _), summary(Formal, Result)),
    format("~w: ~q~n", [Name, Result]).

summary(Formal, Summary) :-
    Formal =.. [Name|Arguments],
    include(atom, Arguments, Atoms),
    Summary =.. [Name|Atoms].

case(block_comment, number_codes(7, `/* a */ 7`)).
case(line_comment, number_codes(7, ` % a\n7`)).
case(layout, number_codes(7, `\n 7`)).
case(atom_for_list, number_chars(_, '75')).
case(unbound_digit, number_codes(_, [_|tail])).
case(negative_count, format(atom(_), "~*c", [-2, 0'x])).
case(cyclic_sort, ( L = [z, 3, 1, 2, 1|T], T = [5, 3, 4|T], sort(L, [1, 2, 3, 4, 5, z]) )).
case(cyclic_descending, ( L = [1, 3, 2|L], sort(0, @>, L, [3, 2, 1]) )).
case(cyclic_with_duplicates, ( L = [1|L], sort(0, @=<, L, _) )).
case(cyclic_fact, ( T = g(T), assertz(stored(T)) )).
case(cyclic_rule, ( T = [T], asserta((stored(1) :- atom(T))) )).
case(shared_fact, ( numlist(1, 40, L), foldl([_, T, T-T]>>true, L, a, Shared), assertz(shared(Shared)) )).
case(wide_goal, ( functor(G, g, 3000), assertz((wide :- true, \+ G)) )).
case(wide_argument, ( functor(T, g, 3000), assertz((wide :- compound(T))) )).
case(matching_rule, assertz((rule(a) => true))).
case(positions, term_string(_, "f(x)", [subterm_positions(_)])).
case(comments, term_string(_, "f(x)", [comments(_)])).
case(tty, with_output_to(string(_), set_stream(current_output, tty(true)))).
