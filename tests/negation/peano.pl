% $ hornlift check peano.pl
% The goal that show/1 calls cannot lead back to it, so the classes are decided all the same.
main :- show(even(s(s(0)))).
show(Goal) :- forall(Goal, print(Goal)).

even(0).
even(s(X)) :- \+ even(X).
