:- module(two, []).
