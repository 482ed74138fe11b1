% The list predicates that nearly every program uses.

%! append(?Front, ?Back, ?List)
%  List is Front followed by Back.
append([], List, List).
append([Head|Front], Back, [Head|List]) :-
    append(Front, Back, List).

%! member(?Element, ?List)
%  Element is in List.
member(Element, [Head|Tail]) :-
    member_from(Tail, Head, Element).

member_from(_, Element, Element).
member_from([Head|Tail], _, Element) :-
    member_from(Tail, Head, Element).

%! memberchk(?Element, ?List)
%  Element unifies with an element of List; only the first is tried.
memberchk(Element, [Head|Tail]) :-
    (   Element = Head
    ->  true
    ;   memberchk(Element, Tail)
    ).

%! reverse(?List, ?Reversed)
%  Reversed has the elements of List in the opposite order.
reverse(List, Reversed) :-
    (   var(Reversed)
    ->  reverse_onto(List, [], Reversed)
    ;   reverse_within(List, Reversed, [], Reversed)
    ).

reverse_onto([], Reversed, Reversed).
reverse_onto([Head|Tail], Done, Reversed) :-
    reverse_onto(Tail, [Head|Done], Reversed).

% The second argument bounds the length, so that reverse(-, +) ends.
reverse_within([], [], Reversed, Reversed).
reverse_within([Head|Tail], [_|Bound], Done, Reversed) :-
    reverse_within(Tail, Bound, [Head|Done], Reversed).

%! select(?Element, ?List, ?Rest)
%  Rest is List without one occurrence of Element.
select(Element, [Head|Tail], Rest) :-
    select_from(Tail, Head, Element, Rest).

select_from(Tail, Element, Element, Tail).
select_from([Next|Tail], Head, Element, [Head|Rest]) :-
    select_from(Tail, Next, Element, Rest).

%! last(?List, ?Last)
%  Last is the last element of List.
last([Head|Tail], Last) :-
    last_from(Tail, Head, Last).

last_from([], Last, Last).
last_from([Head|Tail], _, Last) :-
    last_from(Tail, Head, Last).
