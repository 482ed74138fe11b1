:- module(one, [shared/0, replaced/0, absent/0, crash/0]).
shared.
replaced.
hidden.
secret.
crash :- helpr(1), true.
helper(_).
