:- module(maths, [size/2, twice/2]).

:- foreign(size(+double, [-double]), [fct_name(fabs)]).
:- foreign(ldexp(+double, +int, [-double])).

twice(X, Y) :- ldexp(X, 1, Y).
