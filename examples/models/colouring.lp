% Colour a map so that neighbours differ: choose, then exclude.
% $ hornlift models colouring.lp
% $ hornlift models colouring.lp -n 0 -q
% $ hornlift models colouring.lp -c colours=3

#const colours = 4.

border(belgium, (france; germany; luxembourg; netherlands)).
border(germany, (france; luxembourg; netherlands)).
border(france, luxembourg).
country(C) :- border(C, _).
country(C) :- border(_, C).

1 { colour(C, 1..colours) } 1 :- country(C).
:- border(A, B), colour(A, K), colour(B, K).

#show colour/2.
