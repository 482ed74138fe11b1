% $ hornlift models odd.lp
% $ hornlift check odd.lp
% $ hornlift check odd.lp -c last=4
% $ hornlift check odd.lp --format json
#const last = 3.
move(X,X \ last + 1) :- X = 1..last.
win(X) :- move(X,Y), not win(Y).
