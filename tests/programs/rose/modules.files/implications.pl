% This module has not imported library(rose), so its arrows are its own.
:- module(implications, [implied/1]).
:- op(1200, xfx, <-).

wet <- rain.

implied(Fact) :-
    (Fact <- rain).
