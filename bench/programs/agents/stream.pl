% A million items pass through three agents, within a limit that a tenth of the stream would exceed:
%
%     hornlift run --stack-limit 2m bench/programs/agents/stream.pl

:- use_module(library(agents)).
:- initialization(main).
:- agent([numbers/2, squares/2, total/3]).

numbers(0, Out) :- true : (Out = []) -> true ; true.
numbers(N, Out) :- (N > 0) : (Out = [N|More]) -> M is N - 1 ; numbers(M, More).

squares([], Out) :- true : (Out = []) -> true ; true.
squares([X|Xs], Out) :- true : (Out = [Y|Ys]) -> square(X, Y) ; squares(Xs, Ys).

total([], Sum, Total) :- true : (Total = Sum) -> true ; true.
total([X|Xs], Sum, Total) :- (integer(X)) : true -> Next is Sum + X ; total(Xs, Next, Total).

square(X, Y) :-
    Y is X * X.

main :-
    forall(member(Count, [100000, 1000000]), measure(Count)).

measure(Count) :-
    statistics(process_cputime, Start),
    agents(total(Ys, 0, Total) & squares(Xs, Ys) & numbers(Count, Xs)),
    statistics(process_cputime, End),
    Total =:= Count * (Count + 1) * (2 * Count + 1) // 6,
    Seconds is End - Start,
    statistics(memory, [Peak, _]),
    Megabytes is Peak / 1048576,
    format('~D items: ~3f s, peak resident ~1f MiB~n', [Count, Seconds, Megabytes]).
