% Terms that are cyclic, deep or heavily shared.
% skip: gc-stress (the terms are large)

:- include(cases).

case(cyclic) :-
    Term = f(Term, A, g(B, Term)),
    cyclic_term(Term),
    \+ ground(Term),
    term_variables(Term, Variables),
    Variables == [A, B],
    copy_term(Term, Copy),
    Copy =@= Term,
    Copy \== Term,
    subsumes_term(Copy, Term).
case(cyclic_list) :-
    List = [a, b|List],
    \+ is_list(List),
    raises(_ =.. List, type_error(list, _)).
case(equal_cycles_hash_alike) :-
    One = f(One),
    Two = f(f(Two)),
    term_hash(One, Hash),
    term_hash(Two, Other),
    Hash == Other.
case(hashes_differ) :-
    findall(Hash, ( between(1, 100, N), term_hash(f(N), Hash) ), Hashes),
    sort(Hashes, Distinct),
    length(Distinct, 100).
case(shared) :-
    doubled(200, Leaf, Term),
    acyclic_term(Term),
    term_variables(Term, [_]),
    copy_term(Term, Copy),
    Copy =@= Term,
    Leaf = a,
    ground(Term),
    term_hash(Term, Hash),
    integer(Hash).
case(cycle_below_sharing) :-
    doubled(200, _, Shared),
    Loop = g(Loop),
    cyclic_term(f(Shared, Loop)).
case(deep) :-
    nested(1000000, Leaf, Term),
    acyclic_term(Term),
    copy_term(Term, Copy),
    Copy =@= Term,
    \+ unify_with_occurs_check(Leaf, Term),
    numbervars(Term, 0, 1),
    subsumes_term(Copy, Term).
case(wide) :-
    functor(Term, f, 1000000),
    Term =.. [_|Arguments],
    term_variables(Term, Variables),
    Variables == Arguments.

doubled(0, Term, Term) :- !.
doubled(N, Part, Term) :-
    M is N - 1,
    doubled(M, f(Part, Part), Term).

nested(0, Term, Term) :- !.
nested(N, Part, Term) :-
    M is N - 1,
    nested(M, f(Part, a), Term).
