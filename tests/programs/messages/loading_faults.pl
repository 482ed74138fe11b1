% Each fault in a file is reported with its place, and what did load still runs.
% exit: 1
% build: fails

broken(a b).
3 :- true.
number_goal :- true, 4.
atom_length(_, 0).
repeat.
rule --> [a|b].
:- include(absent).
:- include(loop).
:- use_module(library(absent)).
:- fail.
:- atom_length(_, _).
:- initialization(true, sometime).
:- encoding(klingon).
:- else.
:- if(undefined_condition).
:- endif.

:- initialization((write(ran), nl, halt)).
:- if(true).
