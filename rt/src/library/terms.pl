%% library(terms)
% Comparing, mapping and folding terms.

%! variant(@Term, @Other)
%  The terms differ only in the names of their variables.
variant(Term, Other) :-
    Term =@= Other.

%! subsumes_chk(@General, @Specific)
%  The same as subsumes_term/2.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

%! subsumes(?General, @Specific)
%  As subsumes_term/2, and unifies them.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! term_subsumer(@Term, @Other, -General)
%  General is the most specific term that subsumes both.
term_subsumer(Term, Other, General) :-
    must_be(acyclic, Term-Other),
    subsumer_of(Term, Other, Found, t, _),
    General = Found.

subsumer_of(Term, Other, General, Known0, Known) :-
    (   compound(Term),
        compound(Other),
        compound_name_arity(Term, Name, Arity),
        compound_name_arity(Other, Name, Arity)
    ->  compound_name_arguments(Term, _, Xs),
        compound_name_arguments(Other, _, Ys),
        foldl(system:subsumer_of, Xs, Ys, Zs, Known0, Known),
        compound_name_arguments(General, Name, Zs)
    ;   Term == Other
    ->  General-Known = Term-Known0
    ;   get_assoc(Term-Other, Known0, General)
    ->  Known = Known0
    ;   put_assoc(Term-Other, Known0, General, Known)
    ).

%! same_functor(?Term, ?Other)
%! same_functor(?Term, ?Other, ?Arity)
%! same_functor(?Term, ?Other, ?Name, ?Arity)
%  Both terms have this name and arity.
same_functor(Term, Other) :-
    same_functor(Term, Other, _, _).
same_functor(Term, Other, Arity) :-
    same_functor(Term, Other, _, Arity).
same_functor(Term, Other, Name, Arity) :-
    (   nonvar(Other)
    ->  functor(Other, Name, Arity),
        functor(Term, Name, Arity)
    ;   functor(Term, Name, Arity),
        functor(Other, Name, Arity)
    ).

%! mapargs(:Goal, ?Term, ?Other)
%  The terms have one functor, and Goal relates their arguments.
mapargs(Goal, Term, Other) :-
    same_functor(Term, Other),
    Term =.. [_|Xs],
    Other =.. [_|Ys],
    maplist(Goal, Xs, Ys).

%! mapsubterms(:Goal, +Term, -New)
%  New is Term with each outermost bound subterm that call(Goal, Old, Changed) accepts changed.
mapsubterms(Goal, Term, New) :-
    subterms_walk(bound, system:subterm_stateless(Goal), Term, New, [], _).

%! mapsubterms_var(:Goal, +Term, -New)
%  As mapsubterms/3, and also offers the variables to Goal.
mapsubterms_var(Goal, Term, New) :-
    subterms_walk(all, system:subterm_stateless(Goal), Term, New, [], _).

%! foldsubterms(:Goal, +Term, +Start, -End)
%  Calls Goal with each outermost bound subterm that it accepts, the state so far and the next state.
foldsubterms(Goal, Term, Start, End) :-
    subterms_walk(bound, system:subterm_unchanged(Goal), Term, _, Start, End).

%! foldsubterms(:Goal, +Term, -New, +Start, -End)
%  mapsubterms/3 and foldsubterms/4 in one.
foldsubterms(Goal, Term, New, Start, End) :-
    subterms_walk(bound, Goal, Term, New, Start, End).

subterm_stateless(Goal, Old, New, State, State) :-
    call(Goal, Old, New).

subterm_unchanged(Goal, Term, Term, State0, State) :-
    call(Goal, Term, State0, State).

subterms_walk(Which, Goal, Term, New, State0, State) :-
    (   (   nonvar(Term)
        ;   Which == all
        ),
        call(Goal, Term, Changed, State0, State1)
    ->  New-State = Changed-State1
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Olds),
        same_length(Olds, News),
        compound_name_arguments(New, Name, News),
        subterms_walk_all(Olds, News, Which, Goal, State0, State)
    ;   New-State = Term-State0
    ).

subterms_walk_all([], [], _, _, State, State).
subterms_walk_all([Old|Olds], [New|News], Which, Goal, State0, State) :-
    (   Olds == []
    ->  subterms_walk(Which, Goal, Old, New, State0, State)
    ;   subterms_walk(Which, Goal, Old, New, State0, State1),
        subterms_walk_all(Olds, News, Which, Goal, State1, State)
    ).

%! term_factorized(+Term, -Skeleton, -Substitutions)
%  Skeleton is Term with a variable for each compound that is repeated, given as Variable = Value.
term_factorized(Term, Skeleton, Substitutions) :-
    factor_count(Term, t, Counts),
    assoc_to_list(Counts, Counted),
    convlist(system:factor_repeated, Counted, Repeated),
    ord_list_to_assoc(Repeated, Names),
    factor_replace(Names, Term, Skeleton),
    maplist(system:factor_substitution(Names), Repeated, Substitutions).

factor_count(Term, Counts0, Counts) :-
    (   \+ compound(Term)
    ->  Counts = Counts0
    ;   get_assoc(Term, Counts0, _)
    ->  put_assoc(Term, Counts0, many, Counts)
    ;   put_assoc(Term, Counts0, one, Counts1),
        compound_name_arguments(Term, _, Arguments),
        foldl(system:factor_count, Arguments, Counts1, Counts)
    ).

factor_repeated(Term-many, Term-_).

factor_replace(Names, Term, Skeleton) :-
    (   \+ compound(Term)
    ->  Skeleton = Term
    ;   get_assoc(Term, Names, Variable)
    ->  Skeleton = Variable
    ;   mapargs(system:factor_replace(Names), Term, Skeleton)
    ).

factor_substitution(Names, Term-Variable, Variable = Value) :-
    mapargs(system:factor_replace(Names), Term, Value).
