% Sorting by a program's own order.

%! predsort(:Compare, +List, ?Sorted)
%  Sorts List by call(Compare, Order, A, B), and keeps only the first of elements whose order is =.
predsort(Compare, List, Sorted) :-
    length(List, Length),
    (   Length =:= 0
    ->  Result = []
    ;   sort_front(Length, Compare, List, _, Result)
    ),
    !,
    Sorted = Result.

sort_front(Length, Compare, List, Rest, Sorted) :-
    (   Length =:= 1
    ->  List = [Element|Rest],
        Sorted = [Element]
    ;   Half is Length >> 1,
        Others is Length - Half,
        sort_front(Half, Compare, List, Middle, Left),
        sort_front(Others, Compare, Middle, Rest, Right),
        merge_by(Left, Right, Compare, Sorted)
    ).

merge_by(Left, Right, Compare, Merged) :-
    (   Left = [A|As],
        Right = [B|Bs]
    ->  call(Compare, Order, A, B),
        (   Order = (<)
        ->  Merged = [A|Rest],
            merge_by(As, Right, Compare, Rest)
        ;   Order = (>)
        ->  Merged = [B|Rest],
            merge_by(Left, Bs, Compare, Rest)
        ;   Order = (=),
            Merged = [A|Rest],
            merge_by(As, Bs, Compare, Rest)
        )
    ;   Left == []
    ->  Merged = Right
    ;   Merged = Left
    ).
