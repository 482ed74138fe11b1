% Reads two numbers and tells the greater, for max_get.c to take:
%
%     echo '3. 8.' | hornlift run max.pl

:- use_module(library(blackboard)).
:- initialization(main).

main :-
    read(X),
    read(Y),
    greater(X, Y, Max),
    tellt(max(Max)),
    format("Told max(~w)~n", [Max]).

greater(X, Y, X) :-
    X >= Y.
greater(X, Y, Y) :-
    X < Y.
