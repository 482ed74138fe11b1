% The message for a deadlock.
% exit: 2

:- use_module(library(agents)).
:- initialization(agents(q(Xs, Ys) & q(Ys, Xs) & q([_], _))).
:- agent(q/2).

q(In, Out) :- (In = [X|_], X > 0) : (Out = [X]) -> true ; true.
q([], Out) :- true : (Out = []) -> true ; true.
