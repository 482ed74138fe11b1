% The well-founded semantics, and what an undefined answer rests on.

:- use_module(library(tables)).
:- include(cases).

truth(Goal, Truth) :-
    (   call_delays(Goal, Condition)
    ->  ( Condition == true -> Found = true ; Found = undefined )
    ;   Found = false
    ),
    Found == Truth.

:- table p/0, q/0, r/1, loop/0, after_loop/0.
p :- tnot(q).
q :- tnot(p).
r(1).
r(2) :- p.
r(3) :- undefined.
r(4) :- p, q.
r(4) :- tnot(r(2)).
loop :- loop.
after_loop :- tnot(loop).

:- table wins/1.
wins(X) :- move(X, Y), tnot(wins(Y)).
move(a, b).
move(b, a).
move(b, c).
move(c, d).
move(e, f).
move(f, e).
move(f, d).

% Only the unfounded loop of u and v shows that w is true.
:- table u/0, v/0, w/0, x/0.
u :- v.
u :- tnot(x).
v :- u.
w :- tnot(u).
x :- tnot(y).
:- table y/0.
y :- tnot(w), fail.

% These are in one component, but no delay is needed, so the guarded goal never runs.
:- table top/0, guard/0, inner/0, empty/0.
top :- guard.
top.
guard :- tnot(inner), throw(unguarded).
inner :- tnot(empty).
empty :- top, fail.

plain(1).

case(stratified) :- truth(loop, false), truth(after_loop, true).
case(loop_through_negation) :- truth(p, undefined), truth(q, undefined), truth(tnot(p), undefined).
case(game) :- maplist([X, T]>>truth(wins(X), T), [a, b, c, d, e, f], [undefined, undefined, true, false, false, true]).
case(unfounded) :- truth(w, true), truth(u, false), truth(v, false).
case(guard) :- top, truth(guard, false).
case(undefined) :- call_delays(undefined, undefined), call_delays(tnot(undefined), undefined).
case(conditions) :- findall(X-C, call_delays(r(X), C), [1-true, 2-r(2), 3-r(3), 4-r(4)]).
case(conjunction) :- call_delays((p, tnot(q)), (tnot(q), p)).
case(nested) :- call_delays(( p, call_delays(r(1), Inner) ), Outer), Inner-Outer == true-p.
case(backtracking) :- call_delays(( p, fail ; true ), true).
case(open_negation) :- \+ tnot(r(_)), tnot(r(9)).
case(residual) :- call_residual_program(r(2), [(r(2) :- p), (p :- tnot(q)), (q :- tnot(p))]).
case(residual_of_true) :- call_residual_program(r(1), []).
case(alternatives) :- call_residual_program(r(4), [(r(4) :- q, p ; tnot(r(2)))|_]).
case(from_condition) :- call_delays(r(3), C), delays_residual_program(C, [(r(3) :- undefined)]).
case(answer_residual) :- p, findall(C, answer_residual(p, C), [tnot(q)]).
case(get_residual) :- p, findall(Goals, get_residual(q, Goals), [[tnot(p)]]).
case(get_returns) :-
    forall(r(_), true),
    get_call(r(X), Table, Template),
    findall(X-Truth, get_returns_and_tvs(Table, Template, Truth), [1-t, 2-u, 3-u, 4-u]).
case(abolished) :- call_residual_program(( p, abolish_all_tables ), []).
case(not_exists) :- not_exists(plain(2)), \+ not_exists(plain(_)), truth(not_exists((p, plain(_))), undefined).
case(bad_negations) :-
    raises(tnot(plain(1)), permission_error(tnot, non_tabled_procedure, plain/1)),
    raises(tnot(_), instantiation_error),
    raises(tnot(3), type_error(callable, 3)),
    functor(Missing, missing, 0),
    raises(tnot(Missing), existence_error(procedure, missing/0)).
