:- use_module(library(arithmetic)).
:- include(queries).

:- arithmetic_function(twice/1).
:- arithmetic_function(answer/0).

twice(X, Y) :- Y is 2 * X.
answer(42).
formula(X, Y) :- Y is twice(X + 1) - answer.
large(X) :- twice(X) > answer.

query(formula(30, _)).
query(large(21)).
query(large(22)).
