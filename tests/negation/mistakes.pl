% $ hornlift check mistakes.pl
% $ hornlift check mistakes.pl -g spare(_) --format json
:- use_module(parts/shapes).
:- initialization(main).

main :-
    lenght([], _),
    maplist([X]>>twice(X, _, _), [1]),
    each(tripple, [1]),
    phrase(("a", greting), _),
    setof(Y, Z^shapes:hidden(Y, Z), _),
    secret,
    greeting(Unused, []).

twice(X, Y) :- Y is 2 * X.
greeting --> "hello".
spare(X) :- only_for_spare(X).
only_for_spare(_).
