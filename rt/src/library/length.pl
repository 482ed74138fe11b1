% The length of a list, in every mode.

%! length(?List, ?Length)
%  List has Length elements.
length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   var(Length)
    ->  (   Tail == []
        ->  Length = Known
        ;   Tail == Length
        ->  throw(error(resource_error(finite_memory), context(length/2, _)))
        ;   var(Tail)
        ->  length_from(Tail, Known, Length)
        ;   throw(error(type_error(list, List), context(length/2, _)))
        )
    ;   integer(Length)
    ->  (   Length < 0
        ->  throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
        ;   Tail == []
        ->  Length = Known
        ;   var(Tail)
        ->  Missing is Length - Known,
            Missing >= 0,
            fresh_list(Missing, Tail)
        ;   throw(error(type_error(list, List), context(length/2, _)))
        )
    ;   throw(error(type_error(integer, Length), context(length/2, _)))
    ).

length_from([], Length, Length).
length_from([_|Tail], Known, Length) :-
    Next is Known + 1,
    length_from(Tail, Next, Length).

fresh_list(Length, List) :-
    (   Length =:= 0
    ->  List = []
    ;   List = [_|Tail],
        Left is Length - 1,
        fresh_list(Left, Tail)
    ).
