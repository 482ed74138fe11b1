% Lists in any order, taken as sets.
%% library(lists)

%! is_set(@Term)
%  Term is a proper list with no two identical elements.
is_set(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    same_length(Term, Sorted).

%! list_to_set(+List, ?Set)
%  Set is List with only the first of any identical elements.
list_to_set(List, Set) :-
    (   is_list(List)
    ->  true
    ;   must_be(list, List)
    ),
    with_positions(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, Ordered),
    without_positions(Ordered, Set).

with_positions([], _, []).
with_positions([Element|Elements], Position, [Element-Position|Numbered]) :-
    Next is Position + 1,
    with_positions(Elements, Next, Numbered).

without_positions([], []).
without_positions([Element-_|Numbered], [Element|Elements]) :-
    without_positions(Numbered, Elements).

%! intersection(+Set, +Other, ?Common)
%  Common holds the elements of Set that unify with one of Other.
intersection([], _, []).
intersection([Element|Set], Other, Common) :-
    (   memberchk(Element, Other)
    ->  Common = [Element|Rest],
        intersection(Set, Other, Rest)
    ;   intersection(Set, Other, Common)
    ).

%! union(+Set, +Other, ?Union)
%  Union holds the elements of Set that unify with none of Other, and then Other.
union([], Other, Other).
union([Element|Set], Other, Union) :-
    (   memberchk(Element, Other)
    ->  union(Set, Other, Union)
    ;   Union = [Element|Rest],
        union(Set, Other, Rest)
    ).

%! subtract(+Set, +Other, ?Difference)
%  Difference holds the elements of Set that unify with none of Other.
subtract([], _, []).
subtract([Element|Set], Other, Difference) :-
    (   memberchk(Element, Other)
    ->  subtract(Set, Other, Difference)
    ;   Difference = [Element|Rest],
        subtract(Set, Other, Rest)
    ).

%! subset(+Subset, +Set)
%  Each element of Subset unifies with one of Set.
subset([], _).
subset([Element|Subset], Set) :-
    memberchk(Element, Set),
    subset(Subset, Set).
