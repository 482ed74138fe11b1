% Checking arguments, and throwing the errors of ISO 7.12.2.

%! instantiation_error(+Culprit)
%  Throws the error for a term that is not bound enough.
instantiation_error(_) :-
    throw(error(instantiation_error, _)).

%! uninstantiation_error(+Culprit)
%  Throws the error for a term that should be unbound.
uninstantiation_error(Culprit) :-
    throw(error(uninstantiation_error(Culprit), _)).

%! type_error(+Type, +Culprit)
%  Throws the error for a term of the wrong type.
type_error(Type, Culprit) :-
    throw(error(type_error(Type, Culprit), _)).

%! domain_error(+Domain, +Culprit)
%  Throws the error for a term of the right type but outside Domain.
domain_error(Domain, Culprit) :-
    throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(+Kind, +Culprit)
%  Throws the error for a thing that does not exist.
existence_error(Kind, Culprit) :-
    throw(error(existence_error(Kind, Culprit), _)).

%! existence_error(+Kind, +Culprit, +Place)
%  Throws the error for a thing that does not exist in Place.
existence_error(Kind, Culprit, Place) :-
    throw(error(existence_error(Kind, Culprit, Place), _)).

%! permission_error(+Action, +Kind, +Culprit)
%  Throws the error for an action that is not allowed.
permission_error(Action, Kind, Culprit) :-
    throw(error(permission_error(Action, Kind, Culprit), _)).

%! representation_error(+Limit)
%  Throws the error for a value past a limit.
representation_error(Limit) :-
    throw(error(representation_error(Limit), _)).

%! resource_error(+Resource)
%  Throws the error for a resource that has run out.
resource_error(Resource) :-
    throw(error(resource_error(Resource), _)).

%! syntax_error(+Fault)
%  Throws the error for a text that cannot be read.
syntax_error(Fault) :-
    throw(error(syntax_error(Fault), _)).

%! must_be(+Type, @Term)
%  Throws the fitting error unless Term is of Type.
must_be(Type, Term) :-
    (   is_of_type(Type, Term)
    ->  true
    ;   refuse_as(Type, Term)
    ).

%! is_of_type(+Type, @Term)
%  Term is of Type, such as integer, nonneg, boolean, list(Type), oneof(List) or between(Low, High).
is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   type_holds(Type, Term, Holds)
    ->  Holds == true
    ;   current_predicate(error:has_type/2),
        \+ \+ '$clause'(error:has_type(Type, _), _)
    ->  once(call(error:has_type, Type, Term))
    ;   existence_error(type, Type)
    ).

%! has_type(+Type, @Term)
%  The same as is_of_type/2. Clauses of the multifile error:has_type/2 add types.
has_type(Type, Term) :-
    is_of_type(Type, Term).

%! current_type(+Type, @Term, -Body)
%  Type is known, and Body is a goal that holds if Term is of that type.
current_type(Type, Term, is_of_type(Type, Term)) :-
    catch(ignore(\+ is_of_type(Type, _)), error(existence_error(type, _), _), fail).

% Fails only for an unknown type; Holds stays unbound if the term is not of the type.
type_holds(any, _, true).
type_holds(acyclic, X, Holds) :- ignore((acyclic_term(X), Holds = true)).
type_holds(atom, X, Holds) :- ignore((atom(X), Holds = true)).
type_holds(atomic, X, Holds) :- ignore((atomic(X), Holds = true)).
type_holds(between(Low, High), X, Holds) :- ignore((is_in_range(Low, High, X), Holds = true)).
type_holds(boolean, X, Holds) :- ignore(((X == true ; X == false), Holds = true)).
type_holds(bool, X, Holds) :- type_holds(boolean, X, Holds).
type_holds(callable, X, Holds) :- ignore((callable(X), Holds = true)).
type_holds(char, X, Holds) :- ignore((atom(X), atom_length(X, 1), Holds = true)).
type_holds(chars, X, Holds) :- type_holds(list(char), X, Holds).
type_holds(code, X, Holds) :- type_holds(between(0, 0x10ffff), X, Holds).
type_holds(codes, X, Holds) :- type_holds(list(code), X, Holds).
type_holds(compound, X, Holds) :- ignore((compound(X), Holds = true)).
type_holds(constant, X, Holds) :- type_holds(atomic, X, Holds).
type_holds(cyclic, X, Holds) :- ignore((cyclic_term(X), Holds = true)).
type_holds(float, X, Holds) :- ignore((float(X), Holds = true)).
type_holds(ground, X, Holds) :- ignore((ground(X), Holds = true)).
type_holds(integer, X, Holds) :- ignore((integer(X), Holds = true)).
type_holds(list, X, Holds) :- ignore((is_list(X), Holds = true)).
type_holds(list(Type), X, Holds) :- ignore((is_list(X), all_of_type(X, Type), Holds = true)).
type_holds(list_or_partial_list, X, Holds) :- ignore((is_list_so_far(X), Holds = true)).
type_holds(negative_integer, X, Holds) :- ignore((integer(X), X < 0, Holds = true)).
type_holds(nonneg, X, Holds) :- ignore((integer(X), X >= 0, Holds = true)).
type_holds(nonvar, X, Holds) :- ignore((nonvar(X), Holds = true)).
type_holds(number, X, Holds) :- ignore((number(X), Holds = true)).
type_holds(oneof(Values), X, Holds) :- ignore((nonvar(X), \+ \+ memberchk(X, Values), Holds = true)).
type_holds(pair, X, Holds) :- ignore((nonvar(X), X = _-_, Holds = true)).
type_holds(positive_integer, X, Holds) :- ignore((integer(X), X > 0, Holds = true)).
type_holds(proper_list, X, Holds) :- type_holds(list, X, Holds).
type_holds(rational, X, Holds) :- ignore((rational(X), Holds = true)).
type_holds(string, X, Holds) :- ignore((string(X), Holds = true)).
type_holds(symbol, X, Holds) :- type_holds(atom, X, Holds).
type_holds(text, X, Holds) :- ignore((is_any_text(X), Holds = true)).
type_holds(var, X, Holds) :- ignore((var(X), Holds = true)).

is_in_range(Low, High, X) :-
    (   is_integer_range(Low, High)
    ->  integer(X)
    ;   number(X)
    ),
    X >= Low,
    (   is_endless(High)
    ->  true
    ;   X =< High
    ).

is_integer_range(Low, High) :-
    integer(Low),
    (   integer(High)
    ->  true
    ;   is_endless(High)
    ).

is_endless(inf).
is_endless(infinite).

is_list_so_far(X) :-
    '$skip_list'(_, X, Tail),
    (   var(Tail)
    ->  true
    ;   Tail == []
    ).

is_any_text(X) :-
    (   atom(X)
    ;   string(X)
    ;   is_of_type(chars, X)
    ;   is_of_type(codes, X)
    ).

all_of_type([], _).
all_of_type([X|Xs], Type) :-
    is_of_type(Type, X),
    all_of_type(Xs, Type).

refuse_as(Type, X) :-
    (   Type == var
    ->  uninstantiation_error(X)
    ;   (   var(X)
        ;   Type == ground
        ;   Type == rational,
            \+ ground(X)
        )
    ->  instantiation_error(X)
    ;   element_type(Type, Element)
    ->  refuse_as_list(X, Type, Element)
    ;   Type = between(Low, High)
    ->  (   is_integer_range(Low, High)
        ->  must_be(integer, X)
        ;   must_be(number, X)
        ),
        domain_error(Type, X)
    ;   Type = oneof(_)
    ->  domain_error(Type, X)
    ;   Type == acyclic
    ->  domain_error(acyclic_term, X)
    ;   Type == cyclic
    ->  domain_error(cyclic_term, X)
    ;   Type == list_or_partial_list
    ->  type_error(list, X)
    ;   type_error(Type, X)
    ).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

refuse_as_list(X, Type, Element) :-
    (   is_list(X)
    ->  forall(member(Item, X), must_be(Element, Item))
    ;   is_list_so_far(X)
    ->  instantiation_error(X)
    ;   Type = list(_)
    ->  type_error(Type, X)
    ;   type_error(list, X)
    ).
