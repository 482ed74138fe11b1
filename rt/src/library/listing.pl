% Showing the clauses of predicates.

%! listing
%  Writes the clauses of all the program's predicates.
listing :-
    findall(Name/Arity, current_predicate(user:Name/Arity), Indicators),
    sort(Indicators, Sorted),
    (   member(Name/Arity, Sorted),
        functor(Head, Name, Arity),
        listing_predicate(Head),
        fail
    ;   true
    ).

%! listing(+Predicates)
%  Writes the clauses of a name, a `Name/Arity` or a list of them.
listing(Predicates) :-
    '$listed_predicates'(Predicates, Heads),
    (   member(Head, Heads),
        listing_predicate(Head),
        fail
    ;   true
    ).

listing_predicate(Head) :-
    functor(Head, Name, Arity),
    (   predicate_property(user:Head, foreign)
    ->  format('% ~q is built in.~n', [Name/Arity])
    ;   listing_declarations(Head, Name/Arity),
        '$clause'(user:Head, Body),
        (   Body == true
        ->  portray_clause(Head)
        ;   portray_clause((Head :- Body))
        ),
        fail
    ;   true
    ),
    nl.

listing_declarations(Head, Indicator) :-
    findall(Property,
            (   member(Property, [(dynamic), (multifile)]),
                predicate_property(user:Head, Property)
            ),
            Properties),
    (   member(Property, Properties),
        format(':- ~a(~q).~n', [Property, Indicator]),
        fail
    ;   Properties == []
    ->  true
    ;   nl
    ).
