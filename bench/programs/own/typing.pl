% General unification: counts the closed lambda terms of size 8 that have a simple type.

:- include('../driver.pl').

answer(typable(Count)) :-
    findall(x, typed(_, _, [], 8, 0), Terms),
    length(Terms, Count).

% typed(-Term, ?Type, +Context, +Size0, -Size): abstractions and applications each use one unit of size.
typed(index(I), Type, Context, Size, Size) :-
    bound(Context, I, Declared),
    unify_with_occurs_check(Declared, Type).
typed(lambda(Body), arrow(From, To), Context, Size0, Size) :-
    Size0 > 0,
    Size1 is Size0 - 1,
    typed(Body, To, [From|Context], Size1, Size).
typed(app(F, A), To, Context, Size0, Size) :-
    Size0 > 0,
    Size1 is Size0 - 1,
    typed(F, arrow(From, To), Context, Size1, Size2),
    typed(A, From, Context, Size2, Size).

bound([Type|_], z, Type).
bound([_|Context], s(I), Type) :-
    bound(Context, I, Type).
