% Agents in modules, and the trace of commits.

:- use_module(library(agents)).
:- use_module(streams, [numbers/3, squares/2 as squared]).
:- initialization(main).

:- agent([total/3, start/1]).
total([], Sum, Total) :- true : (Total = Sum) -> true ; true.
total([X|Xs], Sum, Total) :- (integer(X)) : true -> Next is Sum + X ; total(Xs, Next, Total).

start(Total) :- true : true -> true ; total(Ys, 0, Total) & squared(Xs, Ys) & numbers(1, 3, Xs).

main :-
    agents(start(Total)),
    writeln(Total),
    agents(streams:hidden(Name)),
    writeln(Name),
    catch(agents(hidden(_)), error(Error, _), writeln(Error)),
    streams:own(Own),
    writeln(Own),
    set_prolog_flag(commit_trace, true),
    agents(total(List, 0, _) & numbers(1, 2, List)).
