% Showing the clauses of predicates.

%! listing
%  Writes the clauses of all the predicates of `user`.
listing :-
    findall(Name/Arity, current_predicate(user:Name/Arity), Indicators),
    sort(Indicators, Sorted),
    (   member(Name/Arity, Sorted),
        functor(Head, Name, Arity),
        listing_predicate(user:Head),
        fail
    ;   true
    ).

%! listing(:Predicates)
%  Writes the clauses of a name, a `Name/Arity` or a list of them.
listing(Qualified) :-
    strip_module(user:Qualified, Module, Predicates),
    (   is_list(Predicates)
    ->  forall(member(Predicate, Predicates), listing(Module:Predicate))
    ;   findall(Module:Head, listing_match(Predicates, Module, Head), [First|Others])
    ->  sort([First|Others], Heads),
        forall(member(Found, Heads), listing_predicate(Found))
    ;   '$listed_predicates'(Predicates, Heads),
        forall(member(Head, Heads), listing_predicate(user:Head))
    ).

listing_match(Predicates, Module, Head) :-
    (   atom(Predicates)
    ->  Name = Predicates
    ;   Predicates = Name//Rule,
        integer(Rule)
    ->  Arity is Rule + 2
    ;   Predicates = Name/Arity
    ),
    atom(Name),
    current_predicate(Name, Module:Head),
    functor(Head, _, Found),
    Found = Arity.

listing_predicate(Module:Head) :-
    functor(Head, Name, Arity),
    (   '$foreign_declaration'(Module:Head, Declaration)
    ->  format(':- ~W.~n', [Declaration, [quoted(true), spacing(next_argument)]])
    ;   predicate_property(Module:Head, foreign)
    ->  format('% ~q is built in.~n', [Name/Arity])
    ;   listing_declarations(Module:Head, Name/Arity),
        '$clause'(Module:Head, Body),
        (   Body == true
        ->  portray_clause(Head)
        ;   portray_clause((Head :- Body))
        ),
        fail
    ;   true
    ),
    nl.

listing_declarations(Head, Indicator) :-
    (   '$table_specification'(Head, Table)
    ->  term_variables(Table, Unmoded),
        maplist(system:listing_anonymous, Unmoded, Names),
        format(':- table ~W.~n', [Table, [quoted(true), variable_names(Names), spacing(next_argument)]])
    ;   true
    ),
    findall(Property,
            (   member(Property, [(dynamic), (multifile)]),
                predicate_property(Head, Property)
            ),
            Properties),
    (   member(Property, Properties),
        (   current_prolog_flag(dialect, swi)
        ->  format(':- ~a ~q.~n', [Property, Indicator])
        ;   format(':- ~a(~q).~n', [Property, Indicator])
        ),
        fail
    ;   Properties == [],
        var(Table)
    ->  true
    ;   nl
    ).

listing_anonymous(Variable, '_' = Variable).
