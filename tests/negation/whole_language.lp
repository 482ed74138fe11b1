% $ hornlift check whole_language.lp
% $ hornlift check whole_language.lp --strict --emit completion
% $ hornlift models whole_language.lp -c n=1 0
#const n = 2.
item(1..n; spare).
1 { pick(X) : item(X), not broken(X) } 1.
-pick(X) :- item(X), not pick(X).
twice(X,X,V1) :- item(X), V1 = 2*X.
:- pick(spare).
#show pick/1.
