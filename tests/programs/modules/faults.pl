% exit: 1
% build: fails
:- use_module(one).
:- use_module(two).
:- use_module(one, [hidden/0, unheard_of/1]).
:- use_module(library(no_such_library)).
:- use_module(library(lists), [no_such_predicate/1]).
:- use_module(twin).
:- meta_predicate(bad(x)).
:- set_module(base(user)).
replaced.
:- crash.
:- secret.
file_search_path(loop, loop(again)).
:- use_module(loop(x)).
goal_expansion(grow(X), grow(s(X))).
endless :- grow(0).
