% $ hornlift models unsafe.lp
% $ hornlift check unsafe.lp
p(X) :- p(s(X)).
p(X) :- not p(s(X)).
