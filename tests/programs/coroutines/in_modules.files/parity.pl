:- module(parity, [even/1, announce/1]).

even(X) :- put_attr(Y, parity, even), X = Y.

announce(X) :- freeze(X, say(frozen)), when(ground(X), say(ground)).

say(What) :- write(What), nl.

attr_unify_hook(even, Value) :-
    (   var(Value)
    ->  put_attr(Value, parity, even)
    ;   Value mod 2 =:= 0
    ).

attribute_goals(X) --> [even(X)].

attr_portray_hook(Attribute, _) :- write(Attribute).
