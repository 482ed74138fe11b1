%% library(occurs)
% Finding and counting subterms.

%! sub_term(?Part, +Term)
%  Part unifies with each subterm of Term in turn, from the top and from the left.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    compound_name_arity(Term, _, Arity),
    between(1, Arity, Position),
    arg(Position, Term, Argument),
    sub_term(Part, Argument).

%! sub_var(@Part, +Term)
%! contains_var(@Part, +Term)
%  Part is identical to a subterm of Term.
sub_var(Part, Term) :-
    contains_var(Part, Term).
contains_var(Part, Term) :-
    sub_term(Found, Term),
    Found == Part,
    !.

%! contains_term(?Part, +Term)
%  Part unifies with a subterm of Term; only the first is tried.
contains_term(Part, Term) :-
    once(sub_term(Part, Term)).

%! free_of_term(@Part, +Term)
%  Part unifies with no subterm of Term.
free_of_term(Part, Term) :-
    \+ sub_term(Part, Term).

%! free_of_var(@Part, +Term)
%  Part is identical to no subterm of Term.
free_of_var(Part, Term) :-
    \+ contains_var(Part, Term).

%! occurrences_of_term(@Part, +Term, ?Count)
%  Count subterms of Term unify with Part.
occurrences_of_term(Part, Term, Count) :-
    aggregate_all(count, system:sub_term(Part, Term), Count).

%! occurrences_of_var(@Part, +Term, ?Count)
%  Count subterms of Term are identical to Part.
occurrences_of_var(Part, Term, Count) :-
    aggregate_all(count, ( system:sub_term(Found, Term), Found == Part ), Count).

%! sub_term_shared_variables(+Part, +Term, -Variables)
%  Variables is the ordered set of the variables of Part that also occur elsewhere in Term.
sub_term_shared_variables(Part, Term, Variables) :-
    term_variables(Part, Inside),
    include(system:occurs_outside(Part, Term), Inside, Shared),
    sort(Shared, Variables).

occurs_outside(Part, Term, Variable) :-
    occurrences_of_var(Variable, Part, Inside),
    occurrences_of_var(Variable, Term, Everywhere),
    Everywhere > Inside.
