% Each way of running out of memory raises an error that can be caught, and the program goes on.
% options: --stack-limit 4m
:- initialization(main).

main :-
    overflow(recursion), overflow(allocation), overflow(choice_points), overflow(both),
    overflow(trail), overflow(one_term), overflow(with_cleanup), overflow(in_cleanup),
    overflow(recursion),
    near_handlers, write(near_handlers), nl.

overflow(Name) :-
    catch(Name, error(resource_error(Resource), _), true),
    count(100000, List), sum(List, 0, Sum),
    write(Name-Resource-Sum), nl,
    fail.
overflow(_).

keep(_).

count(0, []) :- !.
count(N, [N|Rest]) :- M is N - 1, count(M, Rest).

sum([], Sum, Sum).
sum([N|Rest], Sum0, Sum) :- Sum1 is Sum0 + N, sum(Rest, Sum1, Sum).

recursion :- recursion, keep(a).

allocation :- grow([]).
grow(List) :- List \== stop, grow([a|List]).

choice_points :- choice_points.
choice_points.

both :- both(a).
both(Term) :- both(f(Term)), keep(Term).

trail :- functor(Array, array, 100), assign_for_ever(Array).
assign_for_ever(Array) :- assign(100, Array), ( true ; true ), assign_for_ever(Array).
assign(0, _) :- !.
assign(N, Array) :- setarg(N, Array, N), M is N - 1, assign(M, Array).

one_term :- functor(Term, f, 10000000), keep(Term), keep(Term).

with_cleanup :- call_cleanup(allocation, (count(1000, List), sum(List, 0, Sum), write(Sum), nl)).

in_cleanup :- call_cleanup(true, both).

% The innermost handler frees next to nothing.
near_handlers :- catch(near_handlers, error(resource_error(_), _), true).
