% Answer subsumption.

:- include(cases).

road(a, b, 4).
road(a, c, 1).
road(c, b, 1).
road(b, d, 1.5).
road(d, a, 2).

:- table distance(_, _, min).
distance(X, Y, D) :- road(X, Y, D).
distance(X, Y, D) :- distance(X, Z, D1), road(Z, Y, D2), D is D1 + D2.

:- table route(index, +, lattice(shorter/3)).
route(X, Y, [X, Y]) :- road(X, Y, _).
route(X, Y, [X|Rest]) :- road(X, Z, _), route(Z, Y, Rest).

shorter(One, Other, Shorter) :-
    length(One, M),
    length(Other, N),
    ( M =< N -> Shorter = One ; Shorter = Other ).

:- table reached(_, lattice(ord_union)).
reached(X, [X]).
reached(X, Set) :- road(X, Y, _), reached(Y, Set).

:- table first(first), dash(-), last(last), most(max), total(sum), least(po((<)/2)), range(_, min, max).
first(X) :- member(X, [2, 1, 3]).
dash(X) :- member(X, [2, 1, 3]).
last(X) :- member(X, [2, 3, 1]).
most(X) :- member(X, [2, f(x), -3, b]).
total(X) :- member(X, [1, 2, 2, 0.5]).
least(X) :- member(X, [2, -1, 3]).
range(Key, X, X) :- member(Key-X, [a-2, b-7, a-5, a-(-1)]).

:- table keyed(_, max), linked(_, last), unjoined(lattice(never/3)), broken(lattice(faulty/3)).
keyed(Key, Value) :- between(1, 3, Value), between(1, 20, Key).
keyed(Key, Value) :- keyed(Key, Old), Old < 6, Value is Old + 1.
linked(f(X), g(X)).
linked(f(X), h(X)).
unjoined(X) :- member(X, [1, 2]).
broken(X) :- member(X, [1, 2]).
never(_, _, _) :- fail.
faulty(_, _, _) :- throw(no_join).

:- table doubtful(min), sure(min), counted(sum), paradox(min), other/0.
doubtful(1) :- undefined.
doubtful(2).
sure(2) :- undefined.
sure(1).
counted(1) :- undefined.
counted(2).
paradox(1) :- tnot(other).
paradox(2).
other :- paradox(_), fail.
other :- tnot(helper).
:- table helper/0.
helper :- tnot(other), fail.

case(min) :- findall(Y-D, distance(a, Y, D), Found), msort(Found, [a-5.5, b-2, c-1, d-3.5]).
case(lattice) :- route(a, d, Route), Route == [a, b, d].
case(lattice_by_name) :- reached(c, Set), Set == [a, b, c, d].
case(first) :- findall(X, first(X), [2]), findall(X, dash(X), [2]).
case(last) :- findall(X, last(X), [1]).
case(max) :- findall(X, most(X), [f(x)]).
case(sum) :- findall(X, total(X), [5.5]).
case(po) :- findall(X, least(X), [-1]).
case(two_modes) :- findall(K-L-H, range(K, L, H), Found), msort(Found, [a-(-1)-5, b-7-7]).
case(many_keys) :- findall(V, keyed(_, V), Values), length(Values, 20), sort(Values, [6]).
case(shared_variable) :- linked(Key, Value), Key = f(X), Value = h(Y), X == Y.
case(aliased_argument) :- findall(X, keyed(X, X), [6]).
case(constrained_value) :- dif(X, 2), \+ first(X).
case(bound_value) :- raises(first(2), uninstantiation_error(2)).
case(failing_join) :- findall(X, unjoined(X), [1]).
case(raising_join) :- raises(broken(_), no_join), \+ current_table(broken(_), _).
case(undefined_best) :- call_delays(doubtful(X), Condition), X == 1, Condition \== true.
case(true_best) :- call_delays(sure(X), Condition), X == 1, Condition == true.
case(undefined_part) :- call_delays(counted(X), Condition), X == 3, Condition \== true.
case(false_best) :- raises(paradox(_), permission_error(subsume, conditional_answer, paradox/1)).
