% $ hornlift check broken.pl
% $ hornlift check broken.pl nowhere.pl --format json
main :- half_written(1), misspelt.
half_written(X) :- X = .
:- dynamic(1).
