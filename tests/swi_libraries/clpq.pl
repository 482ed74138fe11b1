:- use_module(library(clp/clpq)).
:- include(queries).

query({X + Y = 10, X - Y = 3}).
query(({X >= 2, Y >= 1, X + 2*Y =< 9}, maximize(3*X + Y))).
query(({X > 1, X < 1})).
query(({X >= 1r2, X =< 7r2}, sup(X, _), inf(X, _))).
