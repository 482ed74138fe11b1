%% library(ordsets)
% Sets as lists in the standard order of terms, without duplicates.

%! is_ordset(@Term)
%  Term is a list in strictly ascending order.
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

%! list_to_ord_set(+List, ?Set)
%  Set has the elements of List.
list_to_ord_set(List, Set) :-
    sort(List, Set).

%! ord_empty(?Set)
%  Set has no elements.
ord_empty([]).

%! ord_seteq(+Set, +Other)
%  The sets are identical.
ord_seteq(Set, Other) :-
    Set == Other.

%! ord_memberchk(+Element, +Set)
%  Element is identical to an element of Set.
ord_memberchk(Element, [X|Xs]) :-
    compare(Order, Element, X),
    (   Order == (>)
    ->  ord_memberchk(Element, Xs)
    ;   Order == (=)
    ).

%! ord_add_element(+Set, +Element, ?New)
%  New is Set with Element.
ord_add_element(Set, Element, New) :-
    ord_union(Set, [Element], New).

%! ord_del_element(+Set, +Element, ?New)
%  New is Set without Element.
ord_del_element(Set, Element, New) :-
    ord_subtract(Set, [Element], New).

%! ord_selectchk(+Element, ?Set, ?Rest)
%  Set is Rest with Element, which Rest lacks.
ord_selectchk(Element, Set, Rest) :-
    (   is_list(Set)
    ->  selectchk(Element, Set, Others),
        Rest = Others
    ;   must_be(list, Rest),
        \+ ord_memberchk(Element, Rest),
        ord_add_element(Rest, Element, Set)
    ).

%! ord_union(+Set, +Other, ?Union)
%  Union has the elements of either set.
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :-
    ord_union_with(Ys, X, Xs, Union).

ord_union_with([], X, Xs, [X|Xs]).
ord_union_with([Y|Ys], X, Xs, [Z|Zs]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  Z = X,
        ord_union_with(Xs, Y, Ys, Zs)
    ;   Order == (>)
    ->  Z = Y,
        ord_union_with(Ys, X, Xs, Zs)
    ;   Z = X,
        ord_union(Xs, Ys, Zs)
    ).

%! ord_union(+Sets, ?Union)
%  Union has the elements of any of Sets.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

%! ord_union(+Set, +Other, ?Union, ?New)
%  As ord_union/3, and New has the elements that only Other has.
ord_union(Set, Other, Union, New) :-
    ord_union(Set, Other, Union),
    ord_subtract(Other, Set, New).

%! ord_intersection(+Set, +Other, ?Common)
%  Common has the elements of both sets.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :-
    ord_common_with(Ys, X, Xs, Common).

ord_common_with([], _, _, []).
ord_common_with([Y|Ys], X, Xs, Common) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  ord_common_with(Xs, Y, Ys, Common)
    ;   Order == (>)
    ->  ord_common_with(Ys, X, Xs, Common)
    ;   Common = [X|More],
        ord_intersection(Xs, Ys, More)
    ).

%! ord_intersect(+Set, +Other, ?Common)
%  The same as ord_intersection/3.
ord_intersect(Set, Other, Common) :-
    ord_intersection(Set, Other, Common).

%! ord_intersection(+Sets, ?Common)
%  Common has the elements of all of Sets, of which there is at least one.
ord_intersection([Set|Sets], Common) :-
    foldl(system:ord_intersection, Sets, Set, Common).

%! ord_intersection(+Set, +Other, ?Common, ?New)
%  As ord_intersection/3, and New has the elements that only Other has.
ord_intersection(Set, Other, Common, New) :-
    ord_intersection(Set, Other, Common),
    ord_subtract(Other, Set, New).

%! ord_intersect(+Set, +Other)
%  The sets have an element in common.
ord_intersect([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  ord_intersect(Xs, [Y|Ys])
    ;   Order == (>)
    ->  ord_intersect([X|Xs], Ys)
    ;   true
    ).

%! ord_disjoint(+Set, +Other)
%  The sets have no element in common.
ord_disjoint(Set, Other) :-
    \+ ord_intersect(Set, Other).

%! ord_subtract(+Set, +Other, ?Difference)
%  Difference has the elements of Set that Other lacks.
ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Difference) :-
    ord_subtract_from(Ys, X, Xs, Difference).

ord_subtract_from([], X, Xs, [X|Xs]).
ord_subtract_from([Y|Ys], X, Xs, Difference) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  Difference = [X|More],
        ord_subtract(Xs, [Y|Ys], More)
    ;   Order == (>)
    ->  ord_subtract_from(Ys, X, Xs, Difference)
    ;   ord_subtract(Xs, Ys, Difference)
    ).

%! ord_subset(+Subset, +Set)
%  Set has every element of Subset.
ord_subset(Subset, Set) :-
    ord_subtract(Subset, Set, []).

%! ord_symdiff(+Set, +Other, ?Difference)
%  Difference has the elements of just one of the sets.
ord_symdiff(Set, Other, Difference) :-
    ord_subtract(Set, Other, Left),
    ord_subtract(Other, Set, Right),
    ord_union(Left, Right, Difference).
