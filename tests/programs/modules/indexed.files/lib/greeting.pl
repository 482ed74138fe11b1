:- module(greeting, [greet/1, stock/1]).
:- initialization(nb_setval(greeting, hello)).

greet(Name) :-
    nb_getval(greeting, Word),
    shout(Word-Name).

stock(library).
