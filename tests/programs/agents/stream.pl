% A stream several times the size of the memory limit, with a reader that is slower than its writer.
% options: --stack-limit 1m
% skip: gc-stress (too long)

:- use_module(library(agents)).
:- initialization(main).
:- agent([numbers/2, halt_or_add/4, add/5]).

numbers(0, Out) :- true : (Out = []) -> true ; true.
numbers(N, Out) :- (N > 0) : (Out = [item(N, N, N, N, N, N, N, N, N, N, N, N, N, N, N)|More]) -> M is N - 1 ;
    numbers(M, More).

halt_or_add(_, Stop, _, Total) :- (Stop = now) : (Total = stopped) -> true ; true.
halt_or_add([], _, Sum, Total) :- true : (Total = Sum) -> true ; true.
halt_or_add([Item|Items], Stop, Sum, Total) :- true : true -> arg(1, Item, N) ; add(N, Items, Stop, Sum, Total).

add(N, Items, Stop, Sum, Total) :- true : true -> Next is Sum + N ; halt_or_add(Items, Stop, Next, Total).

main :-
    agents(numbers(25000, Items) & halt_or_add(Items, _, 0, Total)),
    writeln(Total).
