:- module(loud, [shout/1]).

shout(Term) :-
    format("~w!~n", [Term]).
