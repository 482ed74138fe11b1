% The limit can be raised and lowered while a program runs.
% options: --stack-limit 2m
:- initialization(main).

main :-
    try(200000),
    set_prolog_flag(stack_limit, 20000000), try(200000),
    set_prolog_flag(stack_limit, 1000000), try(200000), try(2000),
    refused(1000000000000), refused(-1), refused(large),
    current_prolog_flag(stack_limit, Limit), write(Limit), nl,
    statistics(garbage_collection, [Collections|_]), Collections > 0.

try(N) :-
    catch((count(N, List), length(List, Result)), error(Result, _), true),
    write(Result), nl.

count(0, []) :- !.
count(N, [N|Rest]) :- M is N - 1, count(M, Rest).

refused(Value) :- catch(set_prolog_flag(stack_limit, Value), error(Error, _), (writeq(Error), nl)).
