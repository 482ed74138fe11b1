% Asks and tells over terms, integers and reals, beside the libraries that also have an operator &.

:- use_module(library(clpfd)).
:- use_module(library(agents)).
:- use_module(library(clpr)).
:- use_module(library(blackboard)).
:- include(cases).

:- agent([do/1, after/2, nil/1, none/0]).
do(Goal) :- true : (Goal) -> true ; true.
% Lets the others have so many turns first.
after(0, Tail) :- true : true -> true ; Tail.
after(N, Tail) :- (N > 0) : true -> M is N - 1 ; after(M, Tail).
nil(_).

waits(Tail, Ask) :-
    catch((agents(Tail), fail), error(deadlock(Waits), _), true),
    copy_term_nat(Waits, [waits(agent(_), Found)]),
    Found =@= Ask.

case(nothing) :- agents(true), agents(true & nil(_) & true), \+ agents(none).
case(as_a_predicate) :- do(X = 1), X == 1.
case(determinate) :- call_cleanup(agents(do(member(X, [1, 2]))), Done = true), X-Done == 1-true.
case(undone) :- ( agents(do(X = 1)), fail ; var(X) ).

:- agent((first/2, same/3, twice/3, differs/3, not_pair/2, sign/2, late/2, doubled/2, whole/2, listed/2)).
first(List, Y) :- (List = [X|_]) : (Y = X) -> true ; true.
same(X, Y, R) :- (X = Y) : (R = same) -> true ; true.
twice(f(X), X, R) :- true : (R = yes) -> true ; true.
differs(X, Y, R) :- (X \= Y) : (R = yes) -> true ; true.
not_pair(X, R) :- (X \= _-_) : (R = yes) -> true ; true.
sign(X, R) :- (number(X), X < 0) : (R = minus) -> true ; true.
sign(X, R) :- (number(X), X >= 0) : (R = plus) -> true ; true.
sign(X, R) :- (atom(X)) : (R = none) -> true ; true.
late(T, R) :- (A > B, P = A-B, T = t(P)) : (R = A) -> true ; true.
doubled(X, R) :- (Y is 2 * X, Y > 4) : (R = Y) -> true ; true.
whole(X, R) :- (ground(X)) : (copy_term(X, R)) -> true ; true.
listed(X, N) :- (is_list(X)) : true -> length(X, N) ; true.

case(matches) :- agents(first([a], X)), X == a.
case(suspends) :- agents(first(L, X) & after(3, do(L = [b|_]))), X == b, \+ attvar(X).
case(binds_nothing) :- waits(first(_, _), _ = [_|_]).
case(refuted) :- \+ agents(first([], _)), \+ agents(first(L, _) & after(2, do(L = []))).
case(aliased) :- agents(same(X, Y, R) & after(2, do(X = Y))), R == same, term_attvars(X, []).
case(equal_by_parts) :- agents(same(f(X, Y), f(1, 2), R) & after(1, do(X = 1)) & after(4, do(Y = 2))), R == same.
case(cyclic) :- X = f(X), Y = f(f(Y)), agents(same(X, Y, R)), R == same.
case(head_asks) :- agents(twice(A, B, R) & after(2, do(A = f(C))) & after(4, do(B = C))), R == yes.
case(head_waits) :- raises(twice(f(_), _, _), deadlock([_])).
case(apart) :- agents(differs(X, a, R) & after(2, do(X = b))), R == yes, \+ agents(differs(Y, Y, _)).
case(apart_by_dif) :- agents(differs(X, Y, R) & after(2, do(dif(X, Y)))), R == yes.
case(apart_by_domain) :- X in 1..3, agents(differs(X, 5, R) & differs(X, a, S)), R-S == yes-yes.
case(apart_from_all) :- agents(not_pair(X, R) & do(X = a)), R == yes, \+ agents(not_pair(_-_, _)).
case(types) :- agents(sign(X, A) & sign(Y, B) & sign(z, C) & after(1, do(X-Y = -1-2.5))), A/B/C == minus/plus/none.
case(wrong_type) :- \+ agents(sign(f(_), _)).
case(any_order) :- agents(late(T, R) & after(1, do(T = t(A-1))) & after(3, do(A = 2))), R == 2.
case(evaluates) :- agents(doubled(X, R) & after(1, do(X = 3))), R == 6, \+ agents(doubled(1, _)).
case(ground) :- agents(whole(f(X, Y), R) & after(1, do(Y = 2)) & after(3, do(X = 1))), R == f(1, 2).
case(list) :- agents(listed([a|T], N) & after(1, do(T = [b|U])) & after(3, do(U = []))), N == 2.
case(no_list) :- L = [a|L], \+ agents(listed(L, _)), \+ agents(listed([a|b], _)).
case(ask_raises) :- raises(agents(doubled(foo, _)), type_error(evaluable, foo/0)).

:- agent([claim/3, both/2, guarded/2, exact/2]).
claim(Seat, Who, R) :- true : (R = got, Seat = Who) -> true ; true.
claim(Seat, Who, R) :- (Seat \= Who) : (R = lost) -> true ; true.
both(X, Y) :- (X = a, Y = b) : true -> true ; true.
guarded(X, Y) :- (X = go) : (Y = 1) -> true ; true.
exact(X, Y) :- (integer(X), Y > X) : true -> true ; true.

case(atomic_tell) :- agents(claim(S, ann, A) & claim(S, bob, B)), memberchk(S/A/B, [ann/got/lost, bob/lost/got]).
case(inconsistent_tell) :- \+ agents(do(X = 1) & do(X = 2)).
case(later_part_refuted) :- \+ agents(both(_, c)), \+ agents(both(_, Y) & after(2, do(Y = c))).
case(ask_inconsistent_in_itself) :- \+ agents(both(X, X)).
case(tell_refuted_while_waiting) :- \+ agents(guarded(_, 2)).
case(no_early_error) :- raises(agents(exact(_, foo)), deadlock([_])).
case(frozen_goals_run_once) :-
    flag(thawed, _, 0), freeze(X, flag(thawed, N, N + 1)), agents(first(X, _) & do(X = [a])), flag(thawed, 1, 1).

:- agent([above/3, before/3, unequal/3, either/2, hot/2, below/3, spin/1]).
above(X, N, R) :- (X #> N) : (R = above) -> true ; true.
above(X, N, R) :- (X #=< N) : (R = not_above) -> true ; true.
before(X, Y, R) :- (X #< Y) : (R = yes) -> true ; true.
unequal(X, Y, R) :- (X #\= Y) : (R = yes) -> true ; true.
either(X, R) :- (X in 1..2 #\/ X #> 8) : (R = yes) -> true ; true.
hot(T, R) :- ({T > 100}) : (R = hot) -> true ; true.
below(X, Y, R) :- ({X + 1 =< Y}) : (R = yes) -> true ; true.
% Keeps the scheduler busy until it is told to stop.
spin(Stop) :- (nonvar(Stop)) : true -> true ; true.
spin(Stop) :- true : true -> true ; spin(Stop).

case(fd_bound) :-
    X in 1..10, agents(above(X, 5, R) & spin(R) & after(2, do(X #> 3)) & after(5, do(X #> 6))),
    R == above, fd_dom(X, 7..10).
case(fd_propagated) :- [X, Y] ins 1..10, X #< Y, agents(above(X, 5, R) & after(2, do(Y #< 5))), R == not_above.
case(fd_later) :- agents(above(X, 5, R) & spin(R) & after(2, do(X #> 7))), R == above.
case(fd_value) :- agents(above(X, 5, R) & after(2, do(X = 5))), R == not_above.
case(fd_ask_tells_nothing) :- raises(agents(before(X, 3, _) & after(3, do(X = a))), domain_error(clpfd_expression, a)).
case(fd_relation) :- [X, Y] ins 1..9, agents(before(X, Y, R) & after(2, do(X + 2 #=< Y))), R == yes.
case(fd_no_domain_changes) :- [X, Y] ins 1..9, agents(unequal(X, Y, R) & after(2, do(X #\= Y))), R == yes.
case(fd_unbounded) :- X #< Z, Z #=< Y, agents(before(X, Y, R)), R == yes.
case(fd_unbounded_open) :- X #=< Y, waits(before(X, Y, _), _ #< _).
case(fd_unbounded_refuted) :- X #>= Y, \+ agents(before(X, Y, _)).
case(fd_by_search) :- [X, Y] ins 1..2, Z in 1..3, all_different([X, Y, Z]), agents(above(Z, 2, R)), R == above, var(Z).
case(fd_formula) :- X in 1..9, agents(either(X, R) & after(2, do(X in 1 \/ 9))), R == yes.
case(fd_refuted) :- X in 1..9, \+ agents(before(X, 3, _) & spin(_) & after(2, do(X #> 5))).
case(fd_waits) :- X in 1..9, waits(before(X, 3, _), _ #< 3).
case(fd_leaves_only_the_store) :-
    X in 1..9, agents(before(X, 5, _) & after(1, do(X #< 4))), copy_term(X, Y, Goals), Goals == [clpfd:(Y in 1..3)].
case(real_inequality) :-
    agents(hot(T, R) & spin(R) & after(2, do({T >= 100})) & after(5, do({T >= 2 * U, U >= 60}))),
    R == hot, var(T), inf(T, 120.0).
case(real_strictness) :- {T >= 100}, waits(hot(T, _), {_ > 100}).
case(real_through_others) :- {X =< Z, W + 1 =< Y}, agents(below(X, Y, R) & after(2, do({Z =< W}))), R == yes.
case(real_refuted) :- \+ agents(hot(T, _) & spin(_) & after(2, do({T < 50}))).
case(real_value) :- agents(hot(T, R) & do(T = 101)), R == hot.

case(other_ampersands) :- (X = 1 & Y = 2), X-Y == 1-2, Z in (1..5 & 4..9), fd_dom(Z, 4..5).
case(deadlock_lists_all) :-
    raises(agents(first(_, _) & sign(_, _) & nil(_)), deadlock([waits(agent(_), _), waits(agent(_), _)])).
case(deadlock_lists_alternatives) :- waits(sign(_, _), (number(X), X < 0 ; number(X), X >= 0 ; atom(X))).
case(many_wait_for_one) :-
    length(Rs, 300),
    crowd(Rs, L, Tail), agents(Tail & after(1, do(L = [x]))), maplist(==(x), Rs).
case(bad_tails) :-
    raises(agents(_), instantiation_error),
    raises(agents(nil(_) & 3), type_error(callable, 3)),
    raises(agents(missing(1)), existence_error(agent, missing/1)),
    raises(agents(write(x)), existence_error(agent, write/1)),
    raises(agents(after(0, crowd(_, _, _))), existence_error(agent, crowd/3)),
    raises(agents(after(0, _)), instantiation_error),
    raises(agents((nil(_), nil(_))), domain_error(agent_tail, _)),
    T = (true & T), raises(agents(T), type_error(acyclic_term, _)),
    raises(agent(p/1), permission_error(call, directive, _)).

crowd([], _, true).
crowd([R|Rs], L, first(L, R) & Tail) :-
    crowd(Rs, L, Tail).
