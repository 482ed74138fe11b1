% The module that transparent predicates, meta arguments and goal expansion see.
:- initialization(main).

:- module_transparent(far:caller/1).
far:caller(Module) :- helper, context_module(Module).
:- module_transparent(fixed/1).
fixed(Module) :- near:context_module(Module).
helper.

:- meta_predicate(given(:, -)).
given(Term, Term).

goal_expansion(old_name, true).
goal_expansion(first(Goal), (Goal -> true)).

:- meta_predicate(later(0)).
uses_later :- later(old_name).
later(Goal) :- call(Goal).

branches(X) :- ( first(member(X, [1, 2])) ; X = 3 ).

nested(Inner, Term) :- given(a:Inner, Term).

main :-
    far:caller(A), @(far:caller(B), other), @(far:(caller(C) -> caller(D) ; fail), third), other:fixed(E),
    writeq([A, B, C, D, E]), nl,
    given(a:b:c, F), nested(b:c, G), given(a:1:c, H),
    writeq([F, G, H]), nl,
    Endless = m:Endless,
    catch(strip_module(Endless, _, _), error(type_error(I, _), _), true),
    catch(nested(Endless, _), error(type_error(J, _), _), true),
    writeq([I, J]), nl,
    uses_later,
    findall(X, branches(X), Xs),
    writeq(Xs), nl.
