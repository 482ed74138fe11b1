:- module(two, [shared/0]).
shared.
