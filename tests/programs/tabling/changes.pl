% Incremental tables, threads, modules, and files that are loaded again.

:- use_module(library(increval)).
:- use_module(graphs).
:- include(cases).

:- dynamic link/2 as incremental.
:- dynamic([blocked/1], [incremental(true)]).
:- table (linked/2, is_blocked/1) as incremental.
:- table stale/1.
linked(X, Y) :- link(X, Y), tnot(is_blocked(Y)).
linked(X, Y) :- linked(X, Z), linked(Z, Y).
is_blocked(X) :- blocked(X).
stale(Y) :- link(1, Y).

reaches(Expected) :-
    findall(Y, linked(1, Y), Found),
    msort(Found, Expected).

:- thread_local(mine/1).
:- table own/1.
own(X) :- own(X).
own(X) :- mine(X).

own_answers(Value) :-
    assertz(mine(Value)),
    findall(X, own(X), [Value]).

% The module has a tabled predicate of this name too.
:- table step/2.
step(here, there).

write_version(Text) :-
    setup_call_cleanup(open('version.pl', write, Stream), write(Stream, Text), close(Stream)),
    consult('version.pl').

case(assert) :- reaches([]), assertz(link(1, 2)), reaches([2]), incr_assert(link(2, 3)), reaches([2, 3]).
case(negation) :- assertz(blocked(3)), reaches([2]), retractall(blocked(_)), reaches([2, 3]).
case(only_incremental) :- findall(Y, stale(Y), [2]), retract(link(1, 2)), reaches([]), findall(Y, stale(Y), [2]).
case(other_thread) :- thread_create(assertz(link(1, 3)), Thread), thread_join(Thread, true), reaches([3]).
case(private_tables) :-
    own_answers(main),
    findall(Thread, ( between(1, 3, N), thread_create(own_answers(N), Thread) ), Threads),
    forall(member(Thread, Threads), thread_join(Thread, true)).
case(imported) :- findall(Y, connected(1, Y), [2, 1]), findall(Y, step(_, Y), [there]), tnot(connected(1, 3)).
case(private_join) :- findall(X, best(X), [3]).
case(qualified_condition) :- call_delays(unsure, graphs:unsure), call_delays(hidden, graphs:secret).
case(one_module) :- abolish_module_tables(graphs), \+ current_table(graphs:_, _), current_table(step(_, _), _).
case(reload) :-
    write_version(':- table version/1. version(1). version(1).'), findall(X, version(X), [1]),
    write_version(':- table version/1. version(2). version(2).'), findall(X, version(X), [2]),
    write_version('version(3). version(3).'), findall(X, version(X), [3, 3]).
