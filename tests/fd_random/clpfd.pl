% The constraints of library(clpfd), against brute force.

:- use_module(library(clpfd)).
:- include(trial).
:- include(clpfd_cases).
:- include(clpfd_meaning).
:- include(clpfd_search).
