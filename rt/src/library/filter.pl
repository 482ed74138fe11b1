% Choosing elements of a list by a test.
%% library(apply)

%! include(:Test, +List, ?Included)
%  Included holds the elements of List for which Test succeeds.
include(_, [], []).
include(Test, [Element|List], Included) :-
    (   call(Test, Element)
    ->  Included = [Element|Rest]
    ;   Included = Rest
    ),
    include(Test, List, Rest).

%! exclude(:Test, +List, ?Kept)
%  Kept holds the elements of List for which Test fails.
exclude(_, [], []).
exclude(Test, [Element|List], Kept) :-
    (   call(Test, Element)
    ->  Kept = Rest
    ;   Kept = [Element|Rest]
    ),
    exclude(Test, List, Rest).

%! partition(:Test, +List, ?Included, ?Excluded)
%  Included holds the elements of List for which Test succeeds, and Excluded the others.
partition(_, [], [], []).
partition(Test, [Element|List], Included, Excluded) :-
    (   call(Test, Element)
    ->  Included = [Element|Rest],
        partition(Test, List, Rest, Excluded)
    ;   Excluded = [Element|Rest],
        partition(Test, List, Included, Rest)
    ).

%! partition(:Compare, +List, ?Less, ?Equal, ?Greater)
%  Divides List by whether Compare gives <, = or > for an element.
partition(_, [], [], [], []).
partition(Compare, [Element|List], Less, Equal, Greater) :-
    call(Compare, Element, Order),
    (   Order == (<)
    ->  Less = [Element|Rest],
        partition(Compare, List, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [Element|Rest],
        partition(Compare, List, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [Element|Rest],
        partition(Compare, List, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! convlist(:Goal, +List, ?Converted)
%  As maplist/3, but leaves out the elements for which Goal fails.
convlist(_, [], []).
convlist(Goal, [Element|List], Converted) :-
    (   call(Goal, Element, Result)
    ->  Converted = [Result|Rest]
    ;   Converted = Rest
    ),
    convlist(Goal, List, Rest).
