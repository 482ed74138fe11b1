%% library(clpfd)
%% no_autoload
% Domains as values. An FD set is `empty`, or a constant range with its intervals in order.

:- op(700, xfx, [in, in_set]).
:- op(450, xfx, ..).

%! in_set(?Variable, +Set)
%  Variable is in the FD set.
Variable in_set Set :-
    fdset_to_range(Set, Range),
    '$fd_post'(Variable in Range, 0).

%! fd_set(?Variable, -Set)
%  Set is the domain of Variable.
fd_set(Variable, Set) :-
    '$fd_reflect'(fd_dom(Variable, Range)),
    range_to_fdset(Range, Set).

%! is_fdset(@Term)
%  Term is an FD set.
is_fdset(Term) :-
    ground(Term),
    catch(sets_intervals(Term, Intervals), error(_, _), fail),
    sets_of_intervals(Intervals, Term).

%! empty_fdset(?Set)
%  Set has no members.
empty_fdset(empty).

%! range_to_fdset(+Range, -Set)
%  Set has the members of a constant range.
range_to_fdset(Range, Set) :-
    '$fd_intervals'(Range, Intervals),
    sets_of_intervals(Intervals, Set).

sets_of_intervals([], empty).
sets_of_intervals([Low-High|Intervals], Set) :-
    sets_joined(Intervals, Low..High, Set).

sets_joined([], Set, Set).
sets_joined([Low-High|Intervals], Before, Set) :-
    sets_joined(Intervals, Before \/ Low..High, Set).

sets_intervals(Set, Intervals) :-
    sets_range(Set, Range),
    '$fd_intervals'(Range, Intervals).

sets_range(Set, Range) :-
    (   Set == empty
    ->  Range = 1..0
    ;   Range = Set
    ).

%! fdset_to_range(+Set, -Range)
%  Range has the members of Set, as fd_dom/2 writes them.
fdset_to_range(Set, Range) :-
    sets_intervals(Set, Intervals),
    (   Intervals = [_, _|_]
    ->  '$fd_post'(Variable in Set, 0),
        '$fd_reflect'(fd_dom(Variable, Range))
    ;   sets_range(Set, Range)
    ).

%! list_to_fdset(+Integers, -Set)
%  Set has the elements of the list.
list_to_fdset(Integers, Set) :-
    must_be(list(integer), Integers),
    range_to_fdset(Integers, Set).

%! fdset_to_list(+Set, -Integers)
%  Integers are the members of a finite set, upward.
fdset_to_list(Set, Integers) :-
    findall(Member, fdset_member(Member, Set), Integers).

%! fdset_member(?Integer, +Set)
%  Integer is a member of Set, which must be finite to enumerate them.
fdset_member(Integer, Set) :-
    Member in_set Set,
    (   var(Integer)
    ->  indomain(Member)
    ;   true
    ),
    Integer = Member.

%! fdset_parts(?Set, ?Min, ?Max, ?Rest)
%  Min..Max is the lowest interval of Set, and Rest has its other members.
fdset_parts(Set, Min, Max, Rest) :-
    (   var(Set)
    ->  sets_intervals(Rest, Others),
        sets_range(Rest, Range),
        range_to_fdset(Min..Max \/ Range, Set),
        sets_intervals(Set, [Min-Max|Others])
    ;   sets_intervals(Set, [Min-Max|Others]),
        sets_of_intervals(Others, Rest)
    ).

%! empty_interval(+Min, +Max)
%  No integer is from Min to Max.
empty_interval(Min, Max) :-
    (   (   Min == sup
        ;   Max == inf
        )
    ->  true
    ;   '$fd_intervals'(Min..Max, [])
    ).

%! fdset_interval(?Set, ?Min, ?Max)
%  Set is the interval from Min to Max, which is not empty.
fdset_interval(Set, Min, Max) :-
    fdset_parts(Set, Min, Max, empty).

%! fdset_singleton(?Set, ?Integer)
%  Integer is the only member of Set.
fdset_singleton(Set, Integer) :-
    fdset_interval(Set, Integer, Integer).

%! fdset_min(+Set, -Min)
%  Min is the least member of Set, or inf.
fdset_min(Set, Min) :-
    sets_intervals(Set, [Min-_|_]).

%! fdset_max(+Set, -Max)
%  Max is the greatest member of Set, or sup.
fdset_max(Set, Max) :-
    sets_intervals(Set, Intervals),
    last(Intervals, _-Max).

%! fdset_size(+Set, -Size)
%  Size is the number of members, or sup.
fdset_size(Set, Size) :-
    (   Variable in_set Set
    ->  '$fd_reflect'(fd_size(Variable, Size))
    ;   Size = 0
    ).

%! fdset_add_element(+Set, +Integer, -Larger)
%  Larger has the members of Set, and Integer.
fdset_add_element(Set, Integer, Larger) :-
    fdset_union(Set, Integer..Integer, Larger).

%! fdset_del_element(+Set, +Integer, -Smaller)
%  Smaller has the members of Set but Integer.
fdset_del_element(Set, Integer, Smaller) :-
    fdset_subtract(Set, Integer..Integer, Smaller).

%! fdset_union(+Left, +Right, -Union)
%  Union has the members of either set.
fdset_union(Left, Right, Union) :-
    fdset_union([Left, Right], Union).

%! fdset_union(+Sets, -Union)
%  Union has the members of any of the sets.
fdset_union(Sets, Union) :-
    must_be(list, Sets),
    sets_united(Sets, 1..0, Range),
    range_to_fdset(Range, Union).

sets_united([], Range, Range).
sets_united([Set|Sets], Before, Range) :-
    sets_range(Set, Own),
    sets_united(Sets, Before \/ Own, Range).

%! fdset_complement(+Set, -Others)
%  Others has the integers that Set lacks.
fdset_complement(Set, Others) :-
    sets_range(Set, Range),
    range_to_fdset(\ Range, Others).

%! fdset_subtract(+Set, +Removed, -Rest)
%  Rest has the members of Set that Removed lacks.
fdset_subtract(Set, Removed, Rest) :-
    fdset_complement(Set, Others),
    fdset_union(Others, Removed, Gone),
    fdset_complement(Gone, Rest).

%! fdset_intersection(+Left, +Right, -Both)
%  Both has the members that the sets have in common.
fdset_intersection(Left, Right, Both) :-
    fdset_complement(Right, Others),
    fdset_subtract(Left, Others, Both).

%! fdset_intersect(+Left, +Right)
%  The sets have a member in common.
fdset_intersect(Left, Right) :-
    \+ fdset_disjoint(Left, Right).

%! fdset_disjoint(+Left, +Right)
%  The sets have no member in common.
fdset_disjoint(Left, Right) :-
    fdset_intersection(Left, Right, empty).

%! fdset_subset(+Part, +Whole)
%  Whole has every member of Part.
fdset_subset(Part, Whole) :-
    fdset_subtract(Part, Whole, empty).

%! fdset_eq(+Left, +Right)
%  The sets have the same members.
fdset_eq(Left, Right) :-
    sets_intervals(Left, Intervals),
    sets_intervals(Right, Intervals).
