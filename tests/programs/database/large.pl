% Each of these would take minutes if an operation cost time in proportion to the predicate's size.
% skip: gc-stress (too slow)
:- initialization(main).
:- dynamic((item/1, cell/3, held/1)).

size(40000).

each(N, Goal) :-
    size(Size),
    \+ ( between(1, Size, N), \+ Goal ).

fill :-
    retractall(item(_)),
    each(N, assertz(item(N))).

test(queue) :-
    fill,
    each(N, ( retract(item(N0)), !, N0 == N, assertz(item(later)) )).
test(queue_under_an_iteration) :-
    fill,
    item(_),
    each(N, ( retract(item(N0)), !, N0 == N, assertz(item(later)) )).
test(stack_under_an_iteration) :-
    fill,
    item(_),
    each(N, ( asserta(item(top(N))), retract(item(Top)), !, Top == top(N) )).
test(backwards_under_an_iteration) :-
    fill,
    item(_),
    each(N, ( size(Size), Old is Size + 1 - N, retract(item(Old)), \+ item(Old) )).
test(any_argument) :-
    each(N, ( X is N + 0.5, Big is N << 70, assertz(cell(N, X, Big)) )),
    each(N, ( X is N + 0.5, Big is N << 70, cell(N, X, _), cell(A, X, _), cell(B, _, Big), A-B == N-N )).
test(two_arguments) :-
    retractall(cell(_, _, _)),
    each(N, ( X is N mod 200, Y is N // 200, assertz(cell(X, Y, N)) )),
    each(N, ( X is N mod 200, Y is N // 200, cell(X, Y, M), M == N )).
test(deep_keys) :-
    retractall(item(_)),
    assertz(item(_)),
    each(N, assertz(item(f(p(0, N), N)))),
    each(N, findall(M, item(f(p(0, N), M)), [_, N])).
test(long_list) :-
    findall(N, between(1, 300000, N), List),
    assertz(held(List)),
    held(List),
    retract(held(Copy)),
    Copy == List.
test(cyclic) :-
    X = f(X, Y),
    Head = held(Head),
    assertz(held(X)),
    assertz(Head),
    assertz((held(rule) :- Y = X)),
    \+ ( between(1, 1000, _), \+ held(rule) ),
    held(f(f(f(_, a), A), _)),
    A == a,
    retract(held(held(held(Rest)))),
    Rest == Head.

main :-
    '$clause'(test(Name), _),
    ( test(Name) -> Result = passed ; Result = failed ),
    write(Name-Result),
    nl,
    fail.
main.
