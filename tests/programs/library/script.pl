% main/0 finds main/1, and argv_options/3 the options, in the script's own module.
% args: -n 3 file
:- module(script, []).
:- use_module(library(main)).
:- initialization(main, main).

opt_type(n, count, nonneg).

main(Argv) :-
    argv_options(Argv, Files, Options),
    writeq(Files-Options),
    nl.
