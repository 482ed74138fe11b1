p(1).
p(2).
q(X) :- p(X), X > 1.
r(Xs) :- findall(X, q(X), Xs).
bad :- throw(oops).
word --> [a], !.
