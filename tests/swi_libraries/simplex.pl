:- use_module(library(clp/simplex)).
:- include(queries).

bakery --> constraint([2*buns, 3*cakes] =< 41), constraint([5*buns, 2*cakes] =< 53), constraint([cakes] >= 1).
whole --> constraint(integral(buns)), constraint(integral(cakes)).
best(Rules, Buns, Cakes, Profit) :-
    gen_state(S0), call(Rules, S0, S1), maximize([4*buns, 3*cakes], S1, S),
    variable_value(S, buns, Buns), variable_value(S, cakes, Cakes), objective(S, Profit).
tighter --> bakery, constraint([buns, cakes] =< 15).
whole_bakery --> constraint([4*buns, 3*cakes] >= 1), constraint([7*buns, 5*cakes] =< 32), whole.
impossible --> bakery, constraint([buns] >= 100).
price(Price) :-
    gen_state(S0), constraint(flour, [3*x, y] =< 10, S0, S1), constraint([y] =< 2, S1, S2),
    maximize([x, y], S2, S), shadow_price(S, flour, Price).

query(best(bakery, _, _, _)).
query(best(tighter, _, _, _)).
query(best(whole_bakery, _, _, _)).
query(best(impossible, _, _, _)).
query(price(_)).
query(transportation([12, 7, 14], [3, 15, 9, 6], [[20, 50, 75, 60], [30, 35, 80, 61], [62, 40, 22, 25]], _)).
query(assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]], _)).
