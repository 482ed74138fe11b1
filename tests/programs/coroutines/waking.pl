% Where woken goals run: before calls, cuts, tests and exits, and again after backtracking.
:- initialization(main).
:- dynamic(stored/2).
:- dynamic(fact/1).

main :-
    forall(case(Name, Template, Goal), show(Name, Template, Goal)),
    forall(compiled(Name), show(Name, Result, call(Name, Result))).

case(order, x, (freeze(A, write(a)), freeze(B, write(b)), freeze(A, write(c)), f(B, A) = f(1, 2))).
case(aliased, x, (freeze(A, write(a)), freeze(B, write(b)), A = B, write(-), A = 1)).
case(plain_alias, A-B, (freeze(A, fail), A = B)).
case(choices, B, (freeze(A, member(B, [1, 2])), A = 1)).
case(cut, B, call((freeze(A, member(B, [1, 2])), A = 1, !))).
case(cut_in_goal, B, (member(B, [1, 2]), freeze(A, !), freeze(A, !), A = 1)).
case(condition, B, (freeze(A, fail), (A = 1 -> B = then ; B = else))).
case(soft_condition, B, (freeze(A, fail), (A = 1 *-> B = then ; B = else))).
case(negation, x, (freeze(A, fail), \+ A = 1)).
case(not_unifiable, x, (freeze(A, fail), A \= 1)).
case(unifiable, U, (freeze(A, fail), unifiable(f(A, _), f(1, 2), U))).
case(subsumes, x, (freeze(A, fail), subsumes_term(A, 1))).
case(subsumes_specific, x, (freeze(A, fail), subsumes_term(_, f(A)))).
case(decided, x, (freeze(A, fail), ?=(A, 1))).
case(catch_exit, B, (freeze(A, throw(late)), catch(A = 1, B, true))).
case(ball, x, (freeze(A, write(woken)), catch(throw(1), A, true))).
case(thrown, B, catch((freeze(A, true), throw(f(A))), B, true)).
case(cleanup, x, (freeze(A, write(woken)), call_cleanup(A = 1, write(cleanup)))).
case(stored_rule, B, (freeze(A, A > 1), stored(A, B))).
case(stored_fact, A, (freeze(A, A > 1), fact(A))).
case(clause, A, (freeze(A, A > 1), clause(fact(A), true))).
case(findall, L, (freeze(A, A > 1), findall(A, member(A, [1, 2, 3]), L))).
case(built_in, A, (freeze(A, A > 1), between(1, 3, A))).
case(chain, x, (freeze(A, B = 1), freeze(B, write(b)), freeze(A, write(a)), A = 1)).
case(retract, A, (freeze(A, A > 2), retract(fact(A)))).
case(asserted, B, (freeze(A, fail), assertz(fact(f(A))), fact(f(B)))).

stored(1, one) :- !.
stored(2, two) :- !.
stored(3, three).

fact(1).
fact(2).
fact(3).

compiled(head_cut).
compiled(guard).
compiled(test_after_binding).
compiled(pending_at_choice).
compiled(many_arguments).
compiled(differs).
compiled(before_fail).
compiled(before_unification).
compiled(stream).
compiled(many_woken).

head_cut(Name) :- freeze(A, A > 1), name_of(A, Name).

name_of(1, one) :- !.
name_of(2, two) :- !.
name_of(3, three).

guard(Result) :- freeze(A, fail), ( A = 1 -> Result = then ; Result = else ).

test_after_binding(Result) :- freeze(A, B = 5), A = 1, integer(B), Result is B + A.

pending_at_choice(Result) :- freeze(A, write(woken)), same_twice(A, A, Result).

same_twice(A, B, Result) :- A = 1, ( Result = first(B) ; Result = second(B) ).

many_arguments(Result) :-
    freeze(A, garbage_collect),
    length(List, 2),
    A = 1,
    gather(A, f(List), 3.5, "a", g(A), h(List), List, Result).

gather(A, B, C, _, E, F, G, [A, B, C, E, F, G]).

differs(yes) :- freeze(A, fail), A \= 1.

before_fail(_) :- freeze(A, write(body)), A = 1, fail.
before_fail(_) :- freeze(A, write(head)), one_then_fail(A).

one_then_fail(1) :- fail.

before_unification(_) :- freeze(A, write(woken)), one_then_two(A, 3).

one_then_two(A, B) :- one(A), B = 2.

one(1).

stream(Sum) :- consume(List, 0, Sum), produce(20000, List).

consume(List, Sum0, Sum) :- freeze(List, consumed(List, Sum0, Sum)).

consumed([], Sum, Sum).
consumed([N|List], Sum0, Sum) :- Sum1 is Sum0 + N, consume(List, Sum1, Sum).

produce(0, []) :- !.
produce(N, [N|List]) :- M is N - 1, produce(M, List).

many_woken(Count) :-
    length(Variables, 5000),
    State = count(0),
    count_each(Variables, State),
    numlist(1, 5000, Variables),
    arg(1, State, Count).

count_each([], _).
count_each([V|Vs], State) :-
    freeze(V, (arg(1, State, N), V =:= N + 1, setarg(1, State, V))),
    count_each(Vs, State).

% Shows each answer of a goal with its residual goals, after what the goal itself writes.
:- include(residuals).
