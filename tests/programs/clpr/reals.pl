% Each case runs twice: as a term, whose constraints are taken apart at run time, and as a
% compiled clause.

:- use_module(library(clpr)).
:- include(cases).

term_expansion((case(Name) :- Body), [(case(Name) :- Body), (case(Name) :- compiled(Name)), (compiled(Name) :- Body)]).
:- discontiguous(compiled/1).

near(X, Y) :- abs(X - Y) =< 1.0e-7 * max(1, abs(Y)).

mortgage(Principal, Months, _, Balance, _) :-
    { Months = 0, Balance = Principal }.
mortgage(Principal, Months, Rate, Balance, Payment) :-
    { Months >= 1, Owed = Principal * (1 + Rate) - Payment, Left = Months - 1 },
    mortgage(Owed, Left, Rate, Balance, Payment).

case(payment) :- mortgage(120000, 120, 0.01, 0, M), near(M, 1721.651380831).
case(principal) :- mortgage(P, 120, 0.01, 0, 1721.651380831), near(P, 120000).
case(relation) :-
    mortgage(P, 120, 0.01, 0, M),
    dump([P, M], [p, m], [p = K * m]),
    near(K, 69.70052203).
case(months) :- mortgage(1000, T, 0, 0, 250), !, T == 4.0.
case(rate_later) :- mortgage(1000, 3, R, B, 100), var(B), R = 0.1, near(B, 1000).

case(known) :- { X = 2 * 3 + 1, Y = X / 2, Z = -Y + abs(-X) }, [X, Y, Z] == [7.0, 3.5, 3.5].
case(tests) :- X = 3, { X > 2, X >= 3, X =< 3.0, X < 4, X =\= 2, X =:= 3 }, \+ { X > 3 }, \+ { X =\= 3 }.
case(one_unknown) :- { 2 * X + 1 = 7, 1 = Y / 4 }, X == 3.0, Y == 4.0.
case(no_negative_zero) :- Z = 0, { X = -Z, Y = -1 * Z * 2, W + Z = 0 }, [X, Y, W] == [0.0, 0.0, 0.0].
case(other_numbers) :- B is 10 ^ 20, { X = B + 1r2, Y = 1r4 }, X == 1.0e20, Y == 0.25.
case(expression_in_variable) :- E = 2 * Y + 1, { X = E * 2 }, Y = 1, X == 6.0.
case(tolerance) :- A = 0.1, B = 0.2, { A + B = 0.3, X = A + B - 0.3 }, X == 0.0, \+ { A + B > 0.3 }.
case(small_and_whole) :- A = 1.0e-30, B = 1000000000001, { A > 0, X = B - 1000000000000 }, X == 1.0.
case(system) :- { X + Y = 10, X - Y = 4 }, X == 7.0, Y == 3.0.
case(cancelled) :- { X = Y + 1, Z = X - Y }, Z == 1.0, \+ { X = Y }, { W = W }, \+ { W = W + 1 }.
case(bounds) :- { X >= 1, X =< 3 }, \+ X = 0, \+ X = 3.5, X = 3.
case(strict) :- { X > 1 }, \+ X = 1, \+ { X =< 1 }, { X < 1.5 }.
case(implied) :- { X >= Y, Y >= Z, Z >= X, X + Y + Z = 6 }, [X, Y, Z] == [2.0, 2.0, 2.0].
case(implied_last) :- { X + Y =< 4, X >= 1, Y >= 3 }, X == 1.0, Y == 3.0.
case(implied_strict) :- \+ { X + Y < 4, X >= 1, Y >= 3 }.
case(disequation) :- { X =\= Y }, \+ X = Y, \+ { X >= Y, X =< Y }, X = 1, \+ Y = 1.0, Y = 2.
case(unify) :- { X >= 1, Y =< 1 }, X = Y, X == 1.0.
case(unify_together) :- { X = Y + 1 }, \+ f(X, Y) = f(1, 1), f(X, Y) = f(2, 1).
case(backtracking) :- { X >= 0 }, ( { X >= 5, Y = X }, fail ; { X =< 1 } ), \+ attvar(Y), sup(X, 1).
case(condition) :- { X >= 0 }, ( { X >= 5, X =< 2 } -> fail ; inf(X, 0) ).
case(disjunction) :- findall(X, { (X = 1 ; X = 2 ; X = 3), X > 1 }, [2.0, 3.0]).
case(qualified) :- clpq:{ X = 1 / 3 }, X == 1r3.

case(product) :- { Z = X * Y }, X = 2, { Z = 6 }, Y == 3.0.
case(product_of_sums) :- { 12 = (X + 1) * (Y - 1), X - W = 1 }, W = 1, Y == 5.0.
case(product_by_zero) :- { Z = X * _ }, X = 0, Z == 0.0.
case(quotient) :- { Z = X / Y }, \+ Y = 0, Z = 2, X = 6, Y == 3.0.
case(no_value) :- Z = 0, \+ { _ = 1 / Z }, \+ { _ = pow(-1, 0.5) }, \+ { _ = pow(Z, -1) }, \+ { 0 = 0 / Z }.
case(power) :- { Z = pow(X, Y) }, X = 2, \+ \+ ( Y = 3, Z == 8.0 ), Z = 1024, Y == 10.0.
case(roots) :- findall(X, { X ^ 2 = 4 }, [2.0, -2.0]), findall(Y, { Y * Y = 9, Y < 0 }, [-3.0]), \+ { Z * Z = -1 }.
case(odd_root) :- { X ^ 3 = -8 }, X == -2.0.
case(absolute) :- { Y = abs(X) }, \+ Y = -1, Y = 2, var(X), \+ X = 1, X = -2.
case(extremes) :- { A = min(X, 3), B = max(X, 3) }, \+ \+ ( A = 1, B == 3.0 ), X = 5, A-B == 3.0-5.0.
case(trigonometry) :- { Y = sin(X), Z = cos(X), T = tan(X) }, X = 0, [Y, Z, T] == [0.0, 1.0, 0.0].
case(principal_value) :- { 0.5 = sin(X) }, near(X, pi / 6), { Y >= 2, 0.5 = sin(Y) }, var(Y), \+ { 2 = cos(_) }.

case(entailed) :-
    { X >= 1, Y = X + 1 },
    entailed((Y >= 2, Y > X, Y - X = 1, X =\= 0)),
    entailed((X > 1 ; Y = 2)),
    \+ entailed(Y > 2).
case(optimum) :-
    { X >= 0, Y >= 0, X + 2 * Y =< 14, 3 * X - Y >= 0, X - Y =< 2 },
    sup(3 * X + 4 * Y, S, [X, Y], [A, B]),
    near(S, 34), near(A, 6), near(B, 4), var(X),
    inf(X + Y, I), I == 0.0,
    maximize(3 * X + 4 * Y), near(X, 6), near(Y, 4).
case(unbounded) :- { X >= 1 }, \+ sup(X, _), \+ maximize(X), \+ inf(F, _), \+ attvar(F).
case(not_attained) :- { X > 1 }, inf(X, I), I == 1.0, \+ minimize(X).
case(face) :- { X + Y >= 2, X >= 0, Y >= 0 }, minimize(X + Y), var(X), X = 0.5, Y == 1.5.
case(waits_until_linear) :- { X >= 2 }, inf(X * Y, I), var(I), Y = 3, I == 6.0.
case(integers) :- { X >= 1.5, Y >= X + 0.2 }, bb_inf([X], X + Y, I, V), near(I, 4.2), V == [2], var(X).
case(strict_integers) :- { X > 1, X < 5 }, bb_inf([X], X, I), I == 2.0, \+ bb_inf([X], _, _).

case(projection) :- { X >= Y + 1, Y >= 2 * Z, Z >= 0, X >= -5 }, dump([X, Z], [x, z], L), msort(L, [z >= 0.0, x - 2.0 * z >= 1.0]).
case(dump_of_others) :- { X = Y }, dump([X, Y, 3, F], [A, B, c, _], L), L == [A = B, c = 3.0], \+ attvar(F).
case(ordering) :- { X = 2 * Y }, ordering([Y, X]), dump([X, Y], [x, y], [y = 0.5 * x]).
case(residuals) :- { X > 1, X =\= 4, X >= 0 }, copy_term(X, C, G), G == [{ C > 1.0, C =\= 4.0 }].
case(sleeping) :- { X * Y = 6 }, copy_term(X-Y, A-B, G), G == [{ A * B = 6.0 }].
case(rebuilt) :- { Z = X * Y + 1, X + Y >= 2 }, copy_term([X, Y, Z], [A, B, C], [G]), G, \+ [A, B] = [0, 1], [A, B] = [2, 3], C == 7.0.
case(copy) :- { X >= 1, Y = X + 1 }, copy_term(X-Y, A-B), A = 2, B == 3.0, var(X), X = 5, Y == 6.0.
case(findall) :- findall(X, ( { X >= H, H >= 2 } ; { X < 0 } ), [A, B]), inf(A, 2), \+ B = 0, \+ A = B.
case(copy_of_copy) :- findall(X-Y, { X + Y = 3 }, L), copy_term(L, [A-B]), copy_term(A, _, _), { A = B }, A == 1.5.
case(ball) :- catch(( { X > 2 }, throw(ball(X)) ), ball(Y), true), \+ Y = 2, Y = 3.
case(global) :- \+ \+ ( { X > 2 }, nb_setval(kept, X) ), nb_getval(kept, Y), \+ Y = 2, Y = 3.
case(thread) :-
    thread_self(Me),
    thread_create(( { X = 2 * Y, Y > 0 }, thread_send_message(Me, X-Y) ), Id),
    thread_join(Id),
    thread_get_message(A-B),
    \+ A = 0, B = 2, A == 4.0.
case(collector) :- { X >= 0, X + Y = 9 }, numlist(1, 2000, _), garbage_collect, Y = 4, X == 5.0.
case(coroutines) :- freeze(X, W = woke), dif(Y, 2.0), { X + Y = 3 }, \+ { X = 1 }, { X = 2 }, W == woke.
case(joined_with_frozen) :- freeze(F, W = woke), { X + Y = 3 }, X = F, Y = 1, F == 2.0, W == woke.
case(known_wakes) :- freeze(X, W = woke), { X = 1 + 1 }, W == woke.

case(atom) :- A = a, raises({ _ = A + 1 }, type_error(clpr_expression, a)), raises({ A = 1 }, type_error(_, a)).
case(compound) :- raises({ _ = f(_) }, type_error(clpr_expression, f(_))).
case(cancelled_atom) :- A = a, raises({ A - A = 0 }, type_error(clpr_expression, a)).
case(constraint) :- raises({ foo }, type_error(clpr_constraint, foo)), raises({ _ }, instantiation_error).
case(binding) :- { X > 0 }, raises(X = a, type_error(real, a)).
case(mixing) :-
    { X > 0 },
    clpq:{ Y > 0 },
    raises({ X = Y }, type_error(clpr_variable, _)),
    raises(clpq:{ X = 1 }, type_error(clpq_variable, _)),
    raises(X = Y, type_error(_, _)).
case(finite_domain) :-
    clpfd:in(X, '..'(1, 9)),
    { Y > 0 },
    raises({ X > 0 }, type_error(clpr_variable, _)),
    raises(X = Y, type_error(_, _)).
case(overflow) :- B = 1.0e300, raises({ _ = B * B }, evaluation_error(float_overflow)).
case(overflow_in_store) :- { _ = 1.0e300 * X }, raises(X = 1.0e300, evaluation_error(float_overflow)).
case(infinity) :- I is inf, raises({ _ < I }, evaluation_error(_)).
case(cyclic) :- E = E + 1, raises({ _ = E }, type_error(acyclic_term, _)).
case(forged) :- put_attr(X, clpr, 99), raises({ X > 0 }, existence_error(constraint_store, _)).
case(error_leaves_store) :- { X >= 0 }, A = a, catch({ X >= 5, X =< A }, _, true), inf(X, 0).
case(lists) :- raises(inf(_, _, foo, _), type_error(list, foo)), raises(dump(_, _, _), instantiation_error).
