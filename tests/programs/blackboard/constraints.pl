% The constraints of the solvers travel with terms. tests/blackboard runs this on the shared back ends.

:- use_module(library(blackboard)).
:- use_module(library(clpfd)).
:- use_module(library(clpr)).
:- use_module(library(clpq), []).
:- include(cases).

message_hook(_, warning, _).

% Each has the same solutions after a journey as before.
model([X, Y, Z], ( X + 2 * Y #= Z, X #\= Y )).
model([X, Y, Z], ( X * Y #= Z, X #< Y )).
model([X, Y, Z], ( abs(X - Y) #= Z, X mod 2 #= Y // 2, X ^ 2 #>= min(Y, Z) )).
model([X, Y, Z], ( X * X + Y * Z #=< 5, max(X, Y) rem 3 #\= Z div 2 )).
model([X, Y, Z], ( X #= 1 #<==> Y #> Z, X in 0\/2 #\/ Y #= 3, #\ ( X #= Z #/\ Y #= 0 ) )).
model([X, Y, Z], ( X #> 1 #==> Y #= Z, X #= 0 #\ Z #= 0 )).
model(Xs, all_different(Xs)).
model(Xs, all_distinct(Xs)).
model(Xs, ( sum(Xs, #=, 4), scalar_product([1, -2, 3], Xs, #\=, 0) )).
model([X, Y, Z], element(X, [Y, 3, 1], Z)).
model(Xs, tuples_in([Xs], [[0, 1, 2], [1, 1, 3], [3, 2, 0], [3, 1, 2]])).
model(Xs, global_cardinality(Xs, [0-_, 1-1, 3-_])).
model(Xs, circuit(Xs)).
model([X, Y, Z], lex_chain([[X, Y], [Y, Z]])).
model(Xs, chain(Xs, #=<)).
model(Xs, serialized(Xs, [1, 2, 1])).
model([X, Y, Z], cumulative([task(X, 2, _, 1, _), task(Y, 2, _, 1, _), task(Z, 1, _, 2, _)], [limit(2)])).
model([X, Y, Z], disjoint2([r(X, 2, Y, 2), r(Z, 1, 1, 1)])).
model(Xs, automaton(Xs, [source(a), sink(b)], [arc(a, 0, a), arc(a, 1, b), arc(b, 2, b), arc(b, 3, a)])).
model([X, Y, Z], ( X in min(Y) + 1 .. max(Z), Z in \ {val(Y)} )).
model([X, Y, Z], ( fd_prime(X), fd_not_prime(Y), fd_atmost(1, [X, Y, Z], 3), fd_exactly(1, [Y, Z], 1) )).
model([X, Y, Z], ( fd_element_var(X, [Y, 2], Z), fd_only_one([X #= 1, Y #= 2]), fd_all_different([X, Z]) )).
model([X, Y, Z], ( X #= Y + 10 ^ 30 * Z - 10 ^ 30, dif(X, 1) )).

solutions(Variables, Solutions) :-
    findall(Variables, maplist(between(-1, 4), Variables), Solutions).

travels(Variables, Goal) :-
    Variables ins 0..3,
    call(Goal),
    solutions(Variables, Before),
    Before = [_|_],
    tellt(model(Variables)),
    gett(model(Copy)),
    solutions(Copy, Before).

case(every_kind_of_finite_domain_constraint) :-
    findall(Goal, ( Variables = [_, _, _], model(Variables, Goal), \+ travels(Variables, Goal) ), Faults),
    (   Faults == []
    ->  true
    ;   throw(Faults)
    ).
case(domains) :-
    X in 1..5, tellt(v(X)),
    \+ try_gett(v(7)), \+ try_gett(v(a)), \+ try_gett(v(1 + 1)), \+ try_gett(v(2.0)),
    readt(v(Y)), fd_dom(Y, 1..5),
    Z in 6..9, \+ try_gett(v(Z)), fd_dom(Z, 6..9),
    W in 4..9, gett(v(W)), fd_dom(W, 4..5),
    fd_dom(X, 1..5).
case(a_domain_in_the_pattern) :-
    forall(member(V, [a, 1, 2.5, 8, 9]), tellt(v(V))),
    X #> 5, gett(v(X)), X == 8,
    findall(V, ( between(1, 5, _), try_gett(v(V)) ), [a, 1, 2.5, 9]).
case(waiting_for_a_domain_to_fit) :-
    gett(slot(7, Name)) & ( X in 1..5, tellt(slot(X, low)), sleep(0.02), Y #> 5, tellt(slot(Y, high)) ),
    Name == high,
    gett(slot(3, low)).
case(an_order_that_is_not_known) :-
    zcompare(Order, X, 3), tellt(z(Order, X)),
    \+ try_readt(z(<, 5)), readt(z(Found, 5)), Found == (>),
    gett(z(<, Y)), fd_sup(Y, 2).
case(solvers_do_not_mix) :-
    X in 1..5, tellt(v(X)),
    { Y > 0 }, \+ try_gett(v(Y)),
    gett(v(1)).
case(domains_in_parallel) :-
    X + Y #= 10, [X, Y] ins 0..10,
    ( X #>= 4, indomain(X) ) & ( Y #>= 3, labeling([], [Y]) ),
    X-Y == 4-6,
    mulog([Z in 1..3, Z #> 1]), fd_dom(Z, 2..3).
case(propagators_in_prolog_do_not_travel) :-
    clpfd:make_propagator(mine(X), Propagator), clpfd:init_propagator(X, Propagator),
    raises(tellt(v(X)), domain_error(board_constraint, _)).
case(reals) :-
    { X >= 2 * Y, Y >= 1 },
    tellt(point(X, Y)),
    \+ try_readt(point(3.0, 2.0)), \+ try_readt(point(a, _)), \+ try_readt(point(1 + 9, _)),
    try_readt(point(4.0, 2.0)),
    gett(point(A, B)),
    inf(A, Least), Least =:= 2,
    { B = 3 }, \+ { A = 5 }, var(X), var(Y).
case(reals_on_both_sides) :-
    { X > 10 }, tellt(price(X)), tellt(price(7.5)), { Y > 3, Y < 6 }, tellt(price(Y)),
    { Z < 5 }, gett(price(Z)), \+ { Z = 2 }, { Z = 4 },
    { W < 8 }, gett(price(W)), W == 7.5,
    gett(price(11.0)).
case(reals_through_other_variables) :-
    { X = Hidden + 1, Hidden >= 5 },
    tellt(v(X)),
    \+ try_gett(v(5.0)), gett(v(6.0)).
case(sleeping_constraints) :-
    { Z = X * Y },
    tellt(product(X, Y, Z)),
    \+ try_gett(product(2.0, 3.0, 7.0)),
    gett(product(2.0, 3.0, P)), P =:= 6.
case(rationals_stay_exact) :-
    clpq:{ 3 * X = Y }, { R >= 0.5 },
    tellt(third(X, Y, R)),
    gett(third(Third, 1, S)), Third =:= 1 rdiv 3, rational(Third),
    inf(S, Least), Least == 0.5.
case(reals_in_parallel) :-
    { X + Y = 10 },
    ( { X >= 4 } & { Y >= 6 } ),
    X =:= 4, Y =:= 6.
case(garbled_constraints) :-
    forall(member(Goal, [clpfd:label([]), clpfd:(_ in foo), clpfd:sum([], tellt, ran), clpfd:chain([1, 2], tellt), clpr:{tellt(ran)}, clpr:{_}, clpr:minimize(_), {1 = 1}]),
           tellt(garbled, '$constrained'(v, [Goal]))),
    \+ try_gett(garbled, v), \+ try_readt(ran).
