one(X, Y, Y).
several(A, B, _, _C) :- true(D).
none(X, _Unused) :- true(X).
