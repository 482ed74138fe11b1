:- module(both, []).
:- reexport(library(shapes), except([area/2 as surface, report/0])).
