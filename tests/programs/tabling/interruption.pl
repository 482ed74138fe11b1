% An exception, a time limit or a full table space leaves no half-filled table.

:- include(cases).

:- dynamic(faulty/0).
:- table count/1, partner/1, finished/1.
count(0) :- finished(_).
count(N) :- partner(N).
partner(N) :- count(M), M < 5, N is M + 1, ( N == 3, faulty -> throw(fault) ; true ).
finished(1).

:- table outer/1, inner/1.
outer(0).
outer(N) :- catch(inner(N), fault, N = caught).
outer(N) :- outer(0), N = again.
inner(N) :- outer(N).
inner(_) :- throw(fault).

:- table endless/1, growing/1, wide/1, abolishing/1.
endless(0).
endless(N) :- endless(M), sleep(0.001), N is M + 1.
growing(X) :- growing(s(X)).
wide(0).
wide(N) :- wide(M), N is M + 1.
abolishing(0).
abolishing(N) :- abolishing(M), M < 3, abolish_all_tables, N is M + 1.

doubled(0, leaf).
doubled(N, node(Tree, Tree)) :- N > 0, M is N - 1, doubled(M, Tree).

with_little_space(Goal) :-
    current_prolog_flag(table_space, Space),
    abolish_all_tables,
    setup_call_cleanup(set_prolog_flag(table_space, 20000),
                       raises(Goal, resource_error(private_table_space)),
                       set_prolog_flag(table_space, Space)),
    statistics(table_space_used, 0).

case(exception) :-
    assertz(faulty), raises(count(_), fault),
    findall(Goal, current_table(Goal, _), [finished(_)]),
    retract(faulty), findall(N, count(N), [0, 1, 2, 3, 4, 5]).
case(caught_in_a_table) :- findall(N, outer(N), [0, caught, again]), \+ current_table(inner(_), _).
case(seen_by_a_cleanup) :-
    abolish_all_tables, assertz(faulty),
    raises(setup_call_cleanup(true, count(_), ( retract(faulty), aggregate_all(count, count(_), N), flag(seen, _, N) )), fault),
    flag(seen, 6, 6).
case(time_limit) :- raises(call_with_time_limit(0.05, endless(_)), time_limit_exceeded), \+ current_table(endless(_), _).
case(too_many_calls) :- with_little_space(growing(0)).
case(too_many_answers) :- with_little_space(wide(_)).
case(too_large_a_call) :- doubled(60, Tree), with_little_space(finished(Tree)).
case(abolished_while_incomplete) :- findall(N, abolishing(N), [0, 1, 2, 3]), \+ current_table(abolishing(_), _).
