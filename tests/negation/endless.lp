% $ hornlift models endless.lp --ground-limit 5000
% $ hornlift check endless.lp --ground-limit 5000
even(0).
number(0).
number(X+1) :- number(X).
even(X+1) :- number(X), not even(X).
