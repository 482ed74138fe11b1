:- module(names, [unit/1]).
unit(metres).
