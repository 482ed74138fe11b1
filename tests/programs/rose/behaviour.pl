% Matching, sequences, output variables, the pool, and what goes wrong at run time.

:- use_module(library(rose)).
:- use_module(library(clpfd)).
:- use_module(library(clpr)).
:- include(cases).
:- dynamic(noted/1).
:- rose_atom(last/2).

gcd(0) <- true.
gcd(N) + gcd(M) <- N =< M | L is M mod N, gcd(N) + gcd(L).

fib(N, F) <- N < 2 | F = N.
fib(N, F) <- N > 1 | A is N - 1, B is N - 2, fib(A, FA) + fib(B, FB), F is FA + FB.

count(0, List) <- List = [].
count(N, List) <- N > 0 | M is N - 1, List = [N|Rest], count(M, Rest).

split(Pair) <- Pair = X-Y, count(1, X) + count(2, Y).

get(Key, Value) + cell(Key, Value) <- cell(Key, Value).

t(X) + t(Y) + t(Z) <- triple(X, Y, Z).
w(X) + v(X) + u(X) + w(_) <- true.

send(X) + receive(X) <- true.

sign(X) <- ( X > 0 -> positive + note(X) ; X < 0 -> negative ; true ).
pick(List) <- member(X, List), X > 2, picked(X).
do(Goal) <- Goal.
both(X) <- one(X) + other(X).
bounded(X) <- X #> 3.
least(X) <- once(indomain(X)).
twice(X, Y) <- {Y = 2 * X}.
ends(X) <- last([1, 2], X).
inner(X) <- rose(fib(5, X)).
forever(N) <- M is N + 1, forever(M).
fussy(X) <- X > 0 | true.
later <- not_yet.
down(3) <- three.
down(N) + step(S) <- M is N - S, down(M) + step(S).
pile(N, List) <- N > 0 | M is N - 1, List = [N|Rest], pile(M, Rest).
grab(none) + pool(X) <- grab(X) + pool(X).

note(X) :-
    assertz(noted(X)).

notes(Notes) :-
    findall(X, retract(noted(X)), Notes).

spin :-
    catch((repeat, fail), _, spin).

threads(Count) :-
    aggregate_all(count, thread_property(_, status(_)), Count).

case(empty) :- rose(true), rose(true + true, Rest), Rest == [].
case(gcd) :- rose(gcd(12) + gcd(18) + gcd(27), Rest), Rest == [gcd(3)].
case(oldest_first) :- rose(z + y + x + y, Rest), Rest == [z, y, x, y].
case(three_heads) :- rose(t(1) + t(1), [_, _]), rose(t(1) + t(1) + t(1) + t(1), R), msort(R, [t(1), triple(1, 1, 1)]).
case(an_atom_fills_one_head) :- rose(w(1) + u(1) + v(1), [_, _, _]), rose(w(1) + w(2) + u(1) + v(1)).
case(a_loop_heeds_earlier_clauses) :- rose(step(2) + down(1003), Rest), Rest == [step(2), three].
case(a_loop_binds_outputs) :- rose(pile(200, L), [pile(0, [])]), sum_list(L, 20100).
case(a_loop_checks_sharing) :- raises(rose(pool(_) + grab(none)), permission_error(share, variable, _)).
case(fork_and_join) :- rose(fib(10, F)), F == 55.
case(output_in_parts) :- rose(split(P)), P == [1]-[2, 1].
case(output_beside_rest) :- rose(cell(a, 1) + cell(b, 2) + get(b, V), Rest), V == 2, Rest == [cell(a, 1), cell(b, 2)].
case(rest_shares_variables) :- rose(idle(X, f(X, Y)), Rest), Rest == [idle(X, f(X, Y))], X \== Y.
case(unbound_key) :- rose(cell(a, 1) + cell(b, 2) + get(K, 2), _), K == b.
case(unbound_key_waits) :- rose(get(K, 2) + get(c, 3) + get(d, 4) + cell(b, 2), _), K == b.
case(keys_of_all_types) :-
    Big is 1 << 70,
    forall(member(Key, [1.5, Big, f([x]), [], -1]),
           ( rose(cell(1, a) + cell(Key, b) + cell(2, c) + get(Key, V), _), V == b )).
case(aliasing) :- rose(send(X) + receive(f(Y))), X == f(Y), var(Y).
case(cyclic_goal) :- G = G + a, raises(rose(G), representation_error(acyclic_term)).
case(sequence) :- rose((count(3, L), note(L), count(1, M), note(M))), notes([[3, 2, 1], [1]]).
case(sequels_meet) :- rose((send(1), note(a)) + (receive(X), note(X))), notes(N), msort(N, [1, a]).
case(sequel_waits) :- rose((count(1, L) + idle, note(x)), Rest), Rest == [idle], L == [1], notes([]).
case(sequel_waits_for_the_body) :- rose(cell(a, 1) + (get(a, V), note(V)), [cell(a, 1)]), V == 1, notes([]).
case(conditions) :- rose(sign(1) + sign(0) + sign(-1), R), msort(R, [negative, positive]), notes([1]).
case(prolog_backtracks) :- findall(R, rose(pick([1, 2, 3, 4]), R), [[picked(3)]]).
case(variable_goal) :- rose(do((fib(4, F), G is F + 1))), G == 4.
case(declared_atom) :- rose(ends(X), Rest), Rest == [last([1, 2], X)].
case(nested) :- rose(inner(X) + inner(Y)), X-Y == 5-5.
case(defined_later) :- rose(later, [not_yet]), assertz(not_yet), rose(later).
case(finite_domain_out) :- rose(bounded(X)), fd_inf(X, 4).
case(finite_domain_in) :- X in 5..9, Y in 7..9, rose(least(X) + least(Y)), X-Y == 5-7.
case(reals) :- rose(twice(X, Y)), X = 2.0, Y =:= 4.
case(reals_in) :- {X > 1}, rose(do(inf(X, Least))), Least =:= 1.
case(unrelated_reals) :- {X > 1, Y > 2}, rose(send(X) + idle(Y) + receive(3.0), _), X =:= 3.
case(frozen_goal_runs_once) :- freeze(X, note(X)), rose(fib(1, X)), notes([1]).
case(goals_run_at_once) :-
    set_prolog_flag(cpu_count, 1),
    rose((gett(a), tellt(b)) + (gett(b), tellt(c)) + (tellt(a), gett(c))),
    set_prolog_flag(cpu_count, 3).
case(failure) :- \+ rose(pick([1]) + forever(0)), \+ rose(count(0, [x])), \+ rose(spin + fail).
case(fairness) :- raises(rose(forever(0) + throw(stopped)), stopped).
case(error_stops_the_others) :-
    threads(Before),
    raises(rose(setup_call_cleanup(tellt(begun), spin, note(cleaned)) + (gett(begun), throw(oops))), oops),
    notes([cleaned]),
    threads(Before).
case(error_in_guard) :- raises(rose(fussy(_)), instantiation_error).
case(time_limit) :-
    raises(call_with_time_limit(0.05, rose(forever(0))), time_limit_exceeded),
    raises(call_with_time_limit(0.05, rose(spin + spin)), time_limit_exceeded).
case(shared_at_start) :- raises(rose(p(X) + q(X)), permission_error(share, variable, p(Y) + q(Y))).
case(shared_in_body) :- raises(rose(both(f(_))), permission_error(share, variable, _)), rose(both(1), [_, _]).
case(shared_by_goals) :- raises(rose(note(X) + (X = 1)), permission_error(share, variable, note(Y) + (Y = 1))).
case(shared_by_constraint) :- X #< Y, raises(rose(p(X) + q(Y)), permission_error(share, variable, _)).
case(shared_by_real_constraint) :- {X = Y + 1}, raises(rose(p(X) + q(Y)), permission_error(share, variable, _)).
case(shared_by_sequels) :-
    raises(rose((send(X), X = 1) + (receive(Y), Y = 2)), permission_error(share, variable, _)).
case(deadlock) :-
    raises(rose(get(k, 1) + fussy(0) + (idle, note(x))),
           deadlock([ waits(atom(get(k, 1)), cell(k, 1)),
                      waits(atom(fussy(0)), 0 > 0),
                      waits(atom(idle), false),
                      waits(sequel(note(x)), earlier_goals)
                    ])).
case(deadlock_on_a_board) :- raises(rose(gett(never) + gett(never)), deadlock([_, _])).
case(bad_goals) :-
    raises(rose(_), instantiation_error),
    raises(rose(a + _), instantiation_error),
    raises(rose(a + 1), type_error(callable, 1)),
    raises(rose(a, b), type_error(list, b)).
case(bad_options) :-
    raises(rose(a, _, [colour(red)]), domain_error(rose_option, colour(red))),
    raises(rose(a, _, [linger(1)]), domain_error(rose_option, linger(1))),
    raises(rose(a, _, [board(seats)]), permission_error(share, board, seats)).
