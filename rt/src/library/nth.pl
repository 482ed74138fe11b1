% Elements by their position.
%% library(lists)

%! nth0(?Index, ?List, ?Element)
%  Element is at Index in List, counting from 0.
nth0(Index, List, Element) :-
    nth_from(0, Index, List, Element, nth0/3).

%! nth1(?Index, ?List, ?Element)
%! nth(?Index, ?List, ?Element)
%  Element is at Index in List, counting from 1.
nth1(Index, List, Element) :-
    nth_from(1, Index, List, Element, nth1/3).

nth(Index, List, Element) :-
    nth_from(1, Index, List, Element, nth/3).

nth_from(Base, Index, List, Element, Caller) :-
    (   integer(Index),
        Index >= Base
    ->  Skip is Index - Base,
        element_after(Skip, List, Element)
    ;   var(Index)
    ->  List = [Head|Tail],
        element_with_index(Tail, Head, Element, Base, Index)
    ;   refuse_index(Index, Caller)
    ).

element_after(Skip, [Head|Tail], Element) :-
    (   Skip =:= 0
    ->  Element = Head
    ;   Left is Skip - 1,
        element_after(Left, Tail, Element)
    ).

element_with_index(_, Element, Element, Index, Index).
element_with_index([Head|Tail], _, Element, Here, Index) :-
    Next is Here + 1,
    element_with_index(Tail, Head, Element, Next, Index).

% An integer below the first position is at no element, so the call fails.
refuse_index(Index, Caller) :-
    \+ integer(Index),
    throw(error(type_error(integer, Index), context(Caller, _))).

%! nth0(?Index, ?List, ?Element, ?Rest)
%  Element is at Index in List, counting from 0, and Rest holds the other elements.
nth0(Index, List, Element, Rest) :-
    nth_from(0, Index, List, Element, Rest, nth0/4).

%! nth1(?Index, ?List, ?Element, ?Rest)
%  Element is at Index in List, counting from 1, and Rest holds the other elements.
nth1(Index, List, Element, Rest) :-
    nth_from(1, Index, List, Element, Rest, nth1/4).

nth_from(Base, Index, List, Element, Rest, Caller) :-
    (   integer(Index),
        Index >= Base
    ->  Skip is Index - Base,
        select_after(Skip, List, Element, Rest)
    ;   var(Index)
    ->  List = [Head|Tail],
        select_with_index(Tail, Head, Element, Rest, Base, Index)
    ;   refuse_index(Index, Caller)
    ).

select_after(Skip, [Head|Tail], Element, Rest) :-
    (   Skip =:= 0
    ->  Element = Head,
        Rest = Tail
    ;   Rest = [Head|Others],
        Left is Skip - 1,
        select_after(Left, Tail, Element, Others)
    ).

select_with_index(Tail, Element, Element, Tail, Index, Index).
select_with_index([Second|Tail], Head, Element, [Head|Rest], Here, Index) :-
    Next is Here + 1,
    select_with_index(Tail, Second, Element, Rest, Next, Index).
