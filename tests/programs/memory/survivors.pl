% Whatever can still be reached is the same after a collection.
:- initialization(main).

main :-
    check(kinds), check(inner_variable), check(order), check(cycle), check(choice_points),
    check(assignments), check(old_to_young), check(catcher), check(cleanup), check(solutions),
    check(called_body), check(long_list), check(deep_term), check(garbage_goes), check(bad_key).

check(Name) :-
    (   catch(Name, Error, (write(Error), nl, fail)) -> Result = ok ; Result = failed ),
    write(Name-Result), nl.

% Leaves dead cells, so that what is built after it has to move.
litter :- count(50, List), keep(List).
keep(_).

count(0, []) :- !.
count(N, [N|Rest]) :- M is N - 1, count(M, Rest).

sum([], Sum, Sum).
sum([N|Rest], Sum0, Sum) :- Sum1 is Sum0 + N, sum(Rest, Sum1, Sum).

sample(N, t(Float, Big, [X, Y, X|Y], ground(term))) :- Float is N / 4.0, Big is N ^ 100.

kinds :-
    litter, sample(7, Term), garbage_collect,
    sample(7, Copy), subsumes_term(Term, Copy), subsumes_term(Copy, Term).

inner_variable :-
    litter, functor(Term, f, 100), arg(50, Term, X), garbage_collect,
    var(X), X = 1, garbage_collect, X == 1.

variables(0, []) :- !.
variables(N, [_|Rest]) :- litter, M is N - 1, variables(M, Rest).

order :-
    variables(40, Variables), sort(Variables, Before), garbage_collect,
    sort(Variables, After), Before == After.

cycle :-
    litter, X = f(X, List, Y), List = [a|List], garbage_collect,
    X = f(f(_, [a, a|_], Z), _, _), Z == Y.

pick(X, [X|_]).
pick(X, [_|Rest]) :- litter, pick(X, Rest).

choice_points :-
    litter, count(4, List), functor(Term, f, 2), Term = f(X, Y),
    pick(X, List), garbage_collect, pick(Y, List), garbage_collect,
    Term == f(2, 1).

assignments :-
    litter, count(3, First), functor(Box, box, 1), arg(1, Box, First),
    (   count(2, Second), setarg(1, Box, Second), garbage_collect,
        setarg(1, Box, third), garbage_collect, fail
    ;   Box == box([3, 2, 1])
    ).

churn(0) :- !.
churn(N) :- functor(Term, f, 1000), keep(Term), M is N - 1, churn(M).

old_to_young :-
    functor(Old, old, 2), garbage_collect,
    litter, count(3, A), arg(1, Old, A), count(2, B), setarg(2, Old, B), churn(1000),
    Old == old([3, 2, 1], [2, 1]).

catcher :-
    litter, count(3, List),
    catch((garbage_collect, throw(ball([3, 2, 1], 6))), ball(List, Sum), sum(List, 0, Sum)).

cleanup :-
    litter, count(3, Outer),
    call_cleanup(garbage_collect, (litter, count(2, Inner), Both = Outer-Inner, garbage_collect)),
    garbage_collect, Both == [3, 2, 1]-[2, 1].

solutions :-
    litter, count(3, List),
    findall(X-List, (pick(X, List), garbage_collect), Pairs),
    Pairs == [3-List, 2-List, 1-List].

called_body :-
    Body = (litter, count(3, List), (garbage_collect, fail ; garbage_collect -> sum(List, 0, 6))),
    keep(Body), call(Body).

long_list :- litter, count(100000, List), garbage_collect, sum(List, 0, 5000050000).

nest(0, Term, Term) :- !.
nest(N, Inner, Term) :- M is N - 1, nest(M, f(Inner, g(N)), Term).

unnest(leaf, Depth, Depth).
unnest(f(Inner, g(N)), Depth0, Depth) :- N =:= Depth0 + 1, unnest(Inner, N, Depth).

deep_term :- litter, nest(100000, leaf, Term), garbage_collect, unnest(Term, 0, 100000).

garbage_goes :-
    count(10000, List), garbage_collect, memory_statistics(heap, Full), keep(List),
    garbage_collect, memory_statistics(heap, Empty),
    Full - Empty > 150000.

bad_key :- catch((memory_statistics(size, _), fail), error(domain_error(_, size), _), true).
