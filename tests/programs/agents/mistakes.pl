% What is said of faulty declarations and clauses.
% exit: 1
% build: fails

:- use_module(library(agents)).

early(1).
:- agent(early/1).
:- agent(p).
:- agent(atom_length/2).
:- agent(p/1).

p(X) :- write(X).
p(X) :- X > 0 : true -> true ; true.
p(X) :- (member(X, [1])) : true -> true ; true.
p(X) :- (var(X)) : true -> true ; true.
p(X) :- (X = a ; X = b) : true -> true ; true.
p(X) :- (X > Y) : true -> true ; p(Y).
p(X) :- ({X > 0}) : true -> true ; true.
p(X) :- (X) : true -> true ; true.
p(X) :- true : true -> true ; p(X), p(X).
p(X) :- true : true -> 3 ; p(X).
p(X) :- true : (X = 1, 3) -> true ; true.
