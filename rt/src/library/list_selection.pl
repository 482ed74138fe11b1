% Removing, replacing and reordering elements.
%% library(lists)

%! selectchk(?Element, ?List, ?Rest)
%  Rest is List without the first element that unifies with Element.
selectchk(Element, [Head|Tail], Rest) :-
    (   Element = Head
    ->  Rest = Tail
    ;   Rest = [Head|Others],
        selectchk(Element, Tail, Others)
    ).

%! select(?Old, ?List, ?New, ?Changed)
%  Changed is List with New in the place of one occurrence of Old.
select(Old, [Head|Tail], New, Changed) :-
    replace_from(Tail, Head, Old, New, Changed).

replace_from(Tail, Old, Old, New, [New|Tail]).
replace_from([Next|Tail], Head, Old, New, [Head|Changed]) :-
    replace_from(Tail, Next, Old, New, Changed).

%! selectchk(?Old, ?List, ?New, ?Changed)
%  Gives the first solution of select/4.
selectchk(Old, List, New, Changed) :-
    select(Old, List, New, Changed),
    !.

%! delete(+List, @Element, ?Rest)
%  Rest is List without the elements that unify with Element.
delete([], _, []).
delete([Head|Tail], Element, Rest) :-
    (   Head \= Element
    ->  Rest = [Head|Others],
        delete(Tail, Element, Others)
    ;   delete(Tail, Element, Rest)
    ).

%! permutation(?List, ?Permutation)
%  Permutation has the elements of List in some order.
permutation(List, Permutation) :-
    (   is_list(List)
    ->  true
    ;   must_be(list_or_partial_list, List)
    ),
    (   var(Permutation)
    ->  true
    ;   must_be(list_or_partial_list, Permutation)
    ),
    same_length(List, Permutation),
    permute(List, Permutation).

permute([], []).
permute([Head|Tail], [First|Permutation]) :-
    select(First, [Head|Tail], Rest),
    permute(Rest, Permutation).
