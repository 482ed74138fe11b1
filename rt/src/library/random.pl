%% library(random)
% Random numbers and choices. set_random(seed(Seed)) makes them repeatable. Not for secrets.

%! random(-Float)
%  Float is uniform between 0 and 1, and never either.
random(Float) :-
    Float is random_float.

%! random_between(+Low, +High, -Integer)
%  Integer is uniform from Low to High; fails if there is none.
random_between(Low, High, Integer) :-
    (   integer(Low),
        integer(High)
    ->  Low =< High,
        Integer is Low + random(High - Low + 1)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

%! random(+Low, +High, -Number)
%  Number is uniform from Low to below High, and an integer if they are.
random(Low, High, Number) :-
    (   integer(Low),
        integer(High)
    ->  Number is Low + random(High - Low)
    ;   must_be(number, Low),
        must_be(number, High),
        Number is Low + (High - Low) * random_float
    ).

%! getrand(-State)
%  State lets setrand/1 repeat the numbers that follow.
getrand(seed(Seed)) :-
    Seed is random(1 << 59),
    set_random(seed(Seed)).

%! setrand(+State)
%  Goes back to a state from getrand/1.
setrand(State) :-
    set_random(State).

%! maybe
%! maybe(+Probability)
%! maybe(+Cases, +OutOf)
%  Succeeds with a probability, by default a half.
maybe :-
    random(2) =:= 0.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.
maybe(Cases, OutOf) :-
    must_be(nonneg, Cases),
    must_be(nonneg, OutOf),
    (   Cases =< OutOf
    ->  random(OutOf) < Cases
    ;   domain_error(not_less_than_zero, OutOf-Cases)
    ).

%! random_member(-Element, +List)
%  Element is a random element of List.
random_member(Element, List) :-
    random_index(List, Index),
    nth0(Index, List, Element).

%! random_select(?Element, ?List, ?Rest)
%  Takes a random element out of List, or puts Element in a random place of Rest.
random_select(Element, List, Rest) :-
    (   is_list(Rest)
    ->  random_index([Element|Rest], Index)
    ;   random_index(List, Index)
    ),
    nth0(Index, List, Element, Rest).

random_index(List, Index) :-
    (   is_list(List)
    ->  length(List, Length),
        Length > 0,
        Index is random(Length)
    ;   must_be(list, List)
    ).

%! random_permutation(?List, ?Permutation)
%  Permutation has the elements of List in a random order; either may be the given one.
random_permutation(List, Permutation) :-
    (   \+ is_list(List),
        is_list(Permutation)
    ->  random_permutation(Permutation, List)
    ;   must_be(list, List),
        random_keyed(List, Pairs),
        keysort(Pairs, Sorted),
        pairs_values(Sorted, Permutation)
    ).

random_keyed([], []).
random_keyed([X|Xs], [Key-X|Pairs]) :-
    Key is random(1 << 59),
    random_keyed(Xs, Pairs).

%! random_perm2(?A, ?B, ?X, ?Y)
%  X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :-
    (   maybe
    ->  X-Y = A-B
    ;   X-Y = B-A
    ).

%! random_subseq(?List, ?Subsequence, ?Rest)
%  Splits List at random, or else merges the other two at random.
random_subseq(List, Subsequence, Rest) :-
    (   is_list(List)
    ->  partition(system:random_toss(0.5), List, Subsequence, Rest)
    ;   must_be(list, Subsequence),
        must_be(list, Rest),
        length(Subsequence, Taken),
        length(Rest, Left),
        Total is Taken + Left,
        random_merge(Total, Taken, Subsequence, Rest, List)
    ).

random_toss(Probability, _) :-
    random_float < Probability.

random_merge(Total, Taken, Xs, Ys, List) :-
    Fewer is Total - 1,
    (   Total =:= 0
    ->  List = []
    ;   random(Total) < Taken
    ->  Xs = [X|Others],
        List = [X|More],
        Less is Taken - 1,
        random_merge(Fewer, Less, Others, Ys, More)
    ;   Ys = [Y|Others],
        List = [Y|More],
        random_merge(Fewer, Taken, Xs, Others, More)
    ).

%! random_numlist(+Probability, +Low, +High, -List)
%  List holds each integer from Low to High with Probability.
random_numlist(Probability, Low, High, List) :-
    must_be(between(0.0, 1.0), Probability),
    findall(X, ( between(Low, High, X), random_toss(Probability, X) ), List).

%! randset(+Count, +High, -Set)
%  Set holds Count different integers from 1 to High, in order.
randset(Count, High, Set) :-
    must_be(nonneg, Count),
    must_be(integer, High),
    Count =< High,
    First is High - Count + 1,
    random_sample(First, High, t, Set).

% Floyd's sampling, whose cost does not depend on High.
random_sample(Bound, High, Chosen, Set) :-
    (   Bound > High
    ->  assoc_to_keys(Chosen, Set)
    ;   Candidate is 1 + random(Bound),
        (   get_assoc(Candidate, Chosen, _)
        ->  put_assoc(Bound, Chosen, [], More)
        ;   put_assoc(Candidate, Chosen, [], More)
        ),
        Next is Bound + 1,
        random_sample(Next, High, More, Set)
    ).

%! randseq(+Count, +High, -List)
%  As randset/3, in a random order.
randseq(Count, High, List) :-
    randset(Count, High, Set),
    random_permutation(Set, List).
