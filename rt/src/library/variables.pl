% Finding, naming and copying the variables of a term.

%! numbervars(?Term, +Start, -End, +Options)
%  As numbervars/3. Options are singletons(Bool), which binds those to '$VAR'('_'), functor_name(Name),
%  and attvar(Action), which is error, skip or bind.
numbervars(Term, Start, End, Options) :-
    must_be(integer, Start),
    numbering_options(Options, Given),
    option(singletons(Singletons), Given, false),
    option(functor_name(Name), Given, '$VAR'),
    option(attvar(Action), Given, error),
    (   (   Singletons == true
        ;   Singletons == false
        )
    ->  true
    ;   numbering_refuse(bool, Singletons)
    ),
    must_be(atom, Name),
    must_be(oneof([error, skip, bind]), Action),
    (   Singletons == true,
        acyclic_term(Term)
    ->  term_singletons(Term, Lone),
        numbering_lone(Lone, Name, Action)
    ;   true
    ),
    term_variables(Term, Variables),
    numbering_each(Variables, Name, Action, Start, End).

numbering_options(Options, Given) :-
    '$skip_list'(_, Options, Rest),
    (   Rest == []
    ->  maplist(system:numbering_option, Options, Given)
    ;   numbering_refuse(list, Rest)
    ).

numbering_option(Option, Given) :-
    (   Option == singletons
    ->  Given = singletons(true)
    ;   compound(Option),
        (   functor(Option, _, 1)
        ;   Option = (_ = _)
        )
    ->  Given = Option
    ;   numbering_refuse(option, Option)
    ).

numbering_refuse(Type, Culprit) :-
    must_be(nonvar, Culprit),
    type_error(Type, Culprit).

numbering_lone([], _, _).
numbering_lone([Variable|Variables], Name, Action) :-
    ignore(system:numbering_bind(Variable, Name, Action, '_')),
    numbering_lone(Variables, Name, Action).

numbering_each([], _, _, End, End).
numbering_each([Variable|Variables], Name, Action, Number, End) :-
    (   numbering_bind(Variable, Name, Action, Number)
    ->  Next is Number + 1
    ;   Next = Number
    ),
    numbering_each(Variables, Name, Action, Next, End).

% Fails for a variable that is skipped.
numbering_bind(Variable, Name, Action, Label) :-
    (   \+ attvar(Variable)
    ->  true
    ;   Action == error
    ->  type_error(free_of_attvar, Variable)
    ;   Action == bind,
        del_attrs(Variable)
    ),
    Variable =.. [Name, Label].

%! copy_term(?Variables, ?Term, -NewVariables, -Copy)
%  As copy_term/2, but only the variables in Variables are replaced.
copy_term(Variables, Term, NewVariables, Copy) :-
    variables_besides(Variables, Term, Kept),
    copy_term(Kept-Variables-Term, Copies-NewVariables0-Copy0),
    maplist(del_attrs, Copies),
    Copies = Kept,
    NewVariables-Copy = NewVariables0-Copy0.

%! copy_term_nat(?Variables, ?Term, -NewVariables, -Copy)
%  As copy_term/4, and the new variables have no attributes.
copy_term_nat(Variables, Term, NewVariables, Copy) :-
    variables_besides(Variables, Term, Kept),
    copy_term_nat(Kept-Variables-Term, Kept-NewVariables-Copy).

variables_besides(Variables, Term, Others) :-
    term_variables(Variables, Own),
    term_variables(Own-Term, All),
    append(Own, Others, All).

%! nonground(@Term, -Variable)
%  Variable is the first variable of Term.
nonground(Term, Variable) :-
    term_variables(Term, [Variable|_]).

%! is_most_general_term(@Term)
%  Term is an atom, or a compound or a list whose parts are distinct variables without attributes.
is_most_general_term(Term) :-
    callable(Term),
    (   (   Term = [_|_]
        ;   Term == []
        )
    ->  is_list(Term),
        Parts = Term
    ;   Term =.. [_|Parts]
    ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).
