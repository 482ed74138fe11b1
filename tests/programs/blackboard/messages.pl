% exit: 2
% What is shown of a process that goes wrong, and of a deadlock.

:- use_module(library(blackboard)).
:- initialization(main).

divide(N) :-
    X is 1 // N,
    tellt(X).

diner(Name, Fork) :-
    gett(table, fork(Fork)),
    writeln(Name).

finish(Goal) :-
    tellp(Goal),
    catch(gett(_), error(deadlock(_), _), true).

main :-
    finish(divide(0)),
    finish(atom(1)),
    catch(board_work([]), Error, print_message(error, Error)),
    tellp(gett(order(_))),
    mulog([diner(ann, 1), diner(bob, 2)]).
