:- module(shapes, [area/2, areas/2, digits//1, report/0]).
:- use_module('../stack', [each/2, here/1 as where]).
:- use_module(library(lists)).

area(square(S), A) :- A is S * S.
areas(Shapes, Areas) :- maplist(area, Shapes, Areas).
digits([D|Ds]) --> digit(D), ( digits(Ds) -> [] ; { Ds = [] } ).
digit(D) --> [D], { integer(D) }.
helper(X) :- write(shapes(X)), nl.
colour(red, 1).
colour(blue, 2).

report :-
    each(helper, [1]),
    Goal = each(helper, [2]), call(Goal),
    catch(maplist(helper, [3]), _, fail),
    call(maplist, helper, [4]),
    setof(C, N^colour(C, N), Colours), helper(Colours),
    phrase(digit(D), [5]), helper(D),
    format("~@", [helper(6)]),
    with_output_to(atom(Text), helper(7)), write(Text),
    Fact = seen(8), assertz(Fact), clause(seen(S), true), helper(S),
    retractall(seen(_)), \+ seen(_),
    findall(M, where(M), Ms), helper(Ms),
    last([a, b], Last), helper(Last),
    from_user(U), helper(U).
