:- module(units, [with_unit/2]).
:- use_module(geometry).
:- autoload(parts(names), [unit/1]).
:- autoload(library(not_installed), [never_called/0]).
with_unit(Length, Length-Unit) :- unit(Unit).
