:- module(streams, [numbers/3, squares/2]).
:- use_module(library(agents)).
:- agent([numbers/3, squares/2, hidden/1, total/3]).

numbers(N, Last, Out) :- (N > Last) : (Out = []) -> true ; true.
numbers(N, Last, Out) :- (N =< Last) : (Out = [N|More]) -> Next is N + 1 ; numbers(Next, Last, More).

squares([], Out) :- true : (Out = []) -> true ; true.
squares([X|Xs], Out) :- true : (Out = [Y|Ys]) -> square(X, Y) ; squares(Xs, Ys).

hidden(Name) :- true : (Name = hidden) -> true ; true.

total(_, _, Total) :- true : (Total = own) -> true ; true.

own(Total) :-
    agents(total([], 0, Total)).

square(X, Y) :-
    sleep(0),
    Y is X * X.
