% Constraints that a user writes with `X in R`, and how far each propagates.

:- use_module(library(clpfd)).
:- include(cases).

has(X, Domain) :- fd_dom(X, Found), ( Found == Domain -> true ; throw(domain(Found)) ).

add(X, Y, Z) :-
    X in (min(Z) - max(Y))..(max(Z) - min(Y)),
    Y in (min(Z) - max(X))..(max(Z) - min(X)),
    Z in (min(X) + min(Y))..(max(X) + max(Y)).
offset(X, Y, C) :- X in dom(Y) + C, Y in dom(X) - C.
differ(X, Y) :- X in \ {val(Y)}, Y in \ {val(X)}.
outside(X, Y) :- X in \ dom(Y).
times(A, X, Y) :- X in (min(Y) /> A)..(max(Y) /< A), Y in (min(X) * A)..(max(X) * A).
multiple(A, X, Y) :- Y in dom(X) * A, X in dom(Y) / A.
either(X, Y, Z) :- X in dom(Y) \/ dom(Z).
both(X, Y, Z) :- X in dom(Y) /\ dom(Z).
far(X, Y, Gap) :- X in (inf..(max(Y) - Gap)) \/ ((min(Y) + Gap)..sup).
at_least(X, Y) :- X in max(Y)..sup.
within(X, Y, Range) :- X in dom(Y) /\ Range.

queens(N, Queens) :- length(Queens, N), Queens ins 1..N, safe(Queens).
safe([]).
safe([Queen|Queens]) :- foldl(apart(Queen), Queens, 1, _), safe(Queens).
apart(X, Y, D, Next) :- X in \ {val(Y), val(Y) + D, val(Y) - D}, Y in \ {val(X), val(X) + D, val(X) - D}, Next is D + 1.

case(bounds) :- X in 1..5, Y in -2..2, add(X, Y, Z), has(Z, -1..7), Z #> 5, has(X, 4..5), Y = 1, X-Z == 5-6.
case(unbounded) :- add(X, Y, Z), has(Z, inf..sup), X #> 0, Y #> 0, has(Z, 2..sup), Z #< 4, has(X, 1..2).
case(integers) :- add(1, 2, Z), Z == 3, add(X, 2, 3), X == 1, \+ add(1, 2, 4).
case(holes) :- offset(X, Y, 100), Y in -3 \/ 0 \/ 9000, has(X, 97 \/ 100 \/ 9100), X #\= 100, has(Y, -3 \/ 9000).
case(waits_for_a_value) :- [X, Y] ins 1..3, differ(X, Y), has(X, 1..3), Y = 2, has(X, 1 \/ 3).
case(complement_waits) :- X in 1..3, Y in 1..2, outside(X, Y), has(X, 1..3), Y = 1, has(X, 2..3).
case(growing_range_waits) :- [X, Y] ins 1..3, at_least(X, Y), findall(X-Y, label([X, Y]), [1-1, 2-1, 2-2, 3-1, 3-2, 3-3]).
case(rounding) :- Y in -7..7, times(3, X, Y), has(X, -2..2), has(Y, -6..6).
case(pointwise) :- X in -1..2, multiple(3, X, Y), has(Y, -3 \/ 0 \/ 3 \/ 6), Y #\= 0, has(X, -1 \/ 1..2).
case(infinite_multiples) :- Y in 1..5, X in (inf..max(Y)) * 3, X in 1..3, findall(X-Y, label([X, Y]), [3-1, 3-2, 3-3, 3-4, 3-5]).
case(union) :- Y in 1..2, Z in 8..9, either(X, Y, Z), has(X, 1..2 \/ 8..9), Z = 9, has(X, 1..2 \/ 9).
case(intersection) :- Y in 1..5, Z in 4..9, both(X, Y, Z), has(X, 4..5), Z #> 4, X == 5.
case(constructive_disjunction) :- X in 0..10, Y in 4..6, far(X, Y, 4), has(X, 0..2 \/ 8..10).
case(range_parameter) :- Y in 1..9, within(X, Y, 0..2 \/ 8..sup), has(X, 1..2 \/ 8..9).
case(called) :- Goal = ( X in min(Y)..max(Y) ), call(Goal), Y in 2..4, has(X, 2..4).
case(aliased) :- differ(X, Y), X in 1..3, \+ ( X = Y, indomain(X) ).
case(copied) :- offset(X, Y, 1), copy_term(X-Y, A-B), B = 1, A == 2, var(X).
case(residual_goals) :- offset(X, Y, 1), copy_term(X-Y, A-B, Goals), maplist(call, Goals), B = 1, A == 2.
case(search) :- aggregate_all(count, ( queens(6, Queens), label(Queens) ), 4).
case(unbound_parameter) :- raises(offset(_, _, _), instantiation_error).
case(not_an_integer) :- raises(add(a, 1, _), type_error(integer, a)), raises(offset(_, _, 1.5), _).
