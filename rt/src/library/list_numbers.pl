% Sums, extremes and ranges.
%% library(lists)

%! sum_list(+Numbers, ?Sum)
%! sumlist(+Numbers, ?Sum)
%  Sum is the sum of Numbers.
sum_list(Numbers, Sum) :-
    sum_from(Numbers, 0, Sum).

sumlist(Numbers, Sum) :-
    sum_from(Numbers, 0, Sum).

sum_from([], Sum, Sum).
sum_from([Number|Numbers], Sum0, Sum) :-
    Sum1 is Sum0 + Number,
    sum_from(Numbers, Sum1, Sum).

%! max_list(+Numbers, ?Max)
%  Max is the largest of Numbers; fails if there is none.
max_list([First|Numbers], Max) :-
    max_from(Numbers, First, Max).

max_from([], Max, Max).
max_from([Number|Numbers], Max0, Max) :-
    Max1 is max(Max0, Number),
    max_from(Numbers, Max1, Max).

%! min_list(+Numbers, ?Min)
%  Min is the smallest of Numbers; fails if there is none.
min_list([First|Numbers], Min) :-
    min_from(Numbers, First, Min).

min_from([], Min, Min).
min_from([Number|Numbers], Min0, Min) :-
    Min1 is min(Min0, Number),
    min_from(Numbers, Min1, Min).

%! max_member(?Max, +List)
%  Max is the element of List that comes last in the standard order.
max_member(Max, [First|List]) :-
    latest_from(List, First, Max).

latest_from([], Max, Max).
latest_from([Element|List], Best, Max) :-
    (   Element @> Best
    ->  latest_from(List, Element, Max)
    ;   latest_from(List, Best, Max)
    ).

%! min_member(?Min, +List)
%  Min is the element of List that comes first in the standard order.
min_member(Min, [First|List]) :-
    earliest_from(List, First, Min).

earliest_from([], Min, Min).
earliest_from([Element|List], Best, Min) :-
    (   Element @< Best
    ->  earliest_from(List, Element, Min)
    ;   earliest_from(List, Best, Min)
    ).

%! max_member(:AtMost, ?Max, +List)
%  Max is the largest element of List under the order AtMost, such as @=<.
max_member(AtMost, Max, [First|List]) :-
    largest_by(List, AtMost, First, Max).

largest_by([], _, Max, Max).
largest_by([Element|List], AtMost, Best, Max) :-
    (   call(AtMost, Element, Best)
    ->  largest_by(List, AtMost, Best, Max)
    ;   largest_by(List, AtMost, Element, Max)
    ).

%! min_member(:AtMost, ?Min, +List)
%  Min is the smallest element of List under the order AtMost, such as @=<.
min_member(AtMost, Min, [First|List]) :-
    smallest_by(List, AtMost, First, Min).

smallest_by([], _, Min, Min).
smallest_by([Element|List], AtMost, Best, Min) :-
    (   call(AtMost, Best, Element)
    ->  smallest_by(List, AtMost, Best, Min)
    ;   smallest_by(List, AtMost, Element, Min)
    ).

%! numlist(+Low, +High, ?List)
%  List holds the integers from Low to High; fails if High is less than Low.
numlist(Low, High, List) :-
    (   integer(Low),
        integer(High)
    ->  Low =< High,
        integers_from(Low, High, List)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

integers_from(Low, High, [Low|List]) :-
    (   Low =:= High
    ->  List = []
    ;   Next is Low + 1,
        integers_from(Next, High, List)
    ).
