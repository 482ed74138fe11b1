:- module(quoted, [greeting/1, op(700, xfx, likes)]).
:- set_prolog_flag(double_quotes, atom).
greeting("hello").
