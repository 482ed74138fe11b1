% Warnings leave the exit status alone.

single(Lonely, _Meant).
apart(1).
between_them.
apart(2).
between_them.
apart(3).

:- discontiguous(declared/1).
declared(1).
:- style_check(-singleton).
quiet(Lonely).
declared(2).

:- initialization((findall(X, apart(X), Xs), writeq(Xs), nl)).
