% Taking lists apart and joining them.
%% library(lists)

%! append(+Lists, ?List)
%  List is the lists of Lists, one after another.
append(Lists, List) :-
    (   is_list(Lists)
    ->  append_all(Lists, List)
    ;   must_be(list, Lists)
    ).

append_all([], []).
append_all([Front|Lists], List) :-
    append(Front, Back, List),
    append_all(Lists, Back).

%! prefix(?Prefix, ?List)
%  List starts with the elements of Prefix.
prefix([], _).
prefix([Head|Prefix], [Head|List]) :-
    prefix(Prefix, List).

%! suffix(?Suffix, ?List)
%  List ends with the elements of Suffix.
suffix(List, List).
suffix(Suffix, [_|List]) :-
    suffix(Suffix, List).

%! sublist(?Sublist, ?List)
%  Sublist is List with some elements, or none, left out.
sublist(List, List).
sublist(Sublist, [Head|Tail]) :-
    proper_sublist(Tail, Head, Sublist).

proper_sublist(Tail, _, Sublist) :-
    sublist(Sublist, Tail).
proper_sublist([Next|Tail], Head, [Head|Sublist]) :-
    proper_sublist(Tail, Next, Sublist).

%! subseq(?List, ?Sublist, ?Rest)
%  Each element of List is in either Sublist or Rest, in the same order.
subseq([], [], []).
subseq([Head|Tail], Sublist, [Head|Rest]) :-
    subseq(Tail, Sublist, Rest).
subseq([Head|Tail], [Head|Sublist], Rest) :-
    subseq(Tail, Sublist, Rest).

%! nextto(?Left, ?Right, ?List)
%  Right comes just after Left in List.
nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|List]) :-
    nextto(Left, Right, List).

%! same_length(?List, ?Other)
%  The two lists have as many elements.
same_length([], []).
same_length([_|List], [_|Other]) :-
    same_length(List, Other).

%! proper_length(@List, ?Length)
%  List is a proper list of Length elements.
proper_length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    Tail == [],
    Length = Known.

%! flatten(+Nested, ?Flat)
%  Flat holds the elements of Nested and of the lists inside it that are no lists themselves.
flatten(Nested, Flat) :-
    flatten_onto(Nested, Leaves, []),
    Flat = Leaves.

flatten_onto(Term, Leaves, Tail) :-
    (   var(Term)
    ->  Leaves = [Term|Tail]
    ;   Term = [First|Others]
    ->  flatten_onto(First, Leaves, Middle),
        flatten_onto(Others, Middle, Tail)
    ;   Term == []
    ->  Leaves = Tail
    ;   Leaves = [Term|Tail]
    ).

%! clumped(+Items, ?Runs)
%  Runs has a pair Item-Count for each run of identical elements in Items.
clumped([], []).
clumped([Item|Items], [Item-Count|Runs]) :-
    run_length(Items, Item, 1, Length, Rest),
    Count = Length,
    clumped(Rest, Runs).

run_length(Items, Item, Seen, Length, Rest) :-
    (   Items = [Next|Others],
        Next == Item
    ->  More is Seen + 1,
        run_length(Others, Item, More, Length, Rest)
    ;   Length = Seen,
        Rest = Items
    ).
