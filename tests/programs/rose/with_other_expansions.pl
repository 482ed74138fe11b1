% Three libraries and the program itself each expand terms of one file.

:- use_module(library(agents)).
:- use_module(library(rose)).
:- use_module(library(ordered)).
:- agent(double/2).

term_expansion(answer, answer(42)).
answer.

part(X) + part(Y) <- Z is X + Y, part(Z).

:- object(bird, []).
flies(tweety).
:- end_object.

double(X, Y) :- (integer(X)) : true -> Y is 2 * X ; true.

main :-
    answer(A), rose(part(1) + part(2), Rest), ol_model(bird, Model), agents(double(4, D)),
    print(A-Rest-Model-D), nl.
:- initialization(main).
