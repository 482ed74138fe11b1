:- module(records, [op(1150, fx, struct)]).
:- multifile(system:term_expansion/2).

system:term_expansion((:- struct(Template)), Clauses) :-
    Template =.. [Name|Fields],
    findall(Clause, accessor(Name, Fields, Clause), Clauses).

accessor(Name, Fields, Clause) :-
    nth1(Position, Fields, Field),
    atomic_list_concat([Name, Field], '_', Accessor),
    length(Fields, Arity),
    functor(Record, Name, Arity),
    arg(Position, Record, Value),
    Clause =.. [Accessor, Record, Value].
