% $ hornlift check parameters.pl
% The goals that it calls are all written out, so the atoms that it makes do not matter.
main :- twice(greet), all([greet, nl]).
twice(Goal) :- once_more(Goal), Goal.
once_more(Goal) :- Goal.
all([]).
all([Goal|Goals]) :- Goal, all(Goals).
greet :- atom_concat(a, b, Text), write(Text).
unused.
