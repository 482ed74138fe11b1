% freeze/2, when/2 and dif/2, with their residual goals.
:- initialization(main).

main :-
    forall(case(Name, Template, Goal), show(Name, Template, Goal)).

case(freeze, A, (freeze(A, a), freeze(A, b))).
case(freeze_bound, x, freeze(1, write(now))).
case(frozen, G, (freeze(A, p(B)), frozen(A, G), G = freeze(C, user:p(D)), A-B == C-D)).
case(not_frozen, G, frozen(_, G)).
case(when_nonvar, x, (when(nonvar(A), write(a)), when(nonvar(A), write(b)), write(-), A = f(_))).
case(when_ground, x, (when(ground(A-B), write(now)), A = f(C), B = 1, write(-), C = 2)).
case(when_either, B, (when((nonvar(A) ; nonvar(B)), write(once)), A = 1)).
case(when_once, x, (when((nonvar(A) ; nonvar(B)), write(once)), A-B = 1-2)).
case(when_both, B, (when((nonvar(A), ground(B)), a), A = 1)).
case(when_identical, x, (when(?=(f(A), f(B)), write(now)), write(-), A = B)).
case(when_different, x, (when(?=(A, B), write(now)), A = f(C), B = f(1), write(-), C = 2)).
case(when_waiting, A-B, when((nonvar(A) ; ?=(A, B)), a)).
case(when_unbound, x, when((nonvar(_), _), a)).
case(when_bad, x, when(never, a)).
case(when_cyclic, x, (C = (nonvar(_), C), catch(when(C, a), error(_, _), true))).
case(dif_ground, x, (dif(a, b), \+ dif(f(a), f(a)), \+ dif(A, A))).
case(dif_variables, A-B, dif(A, B)).
case(dif_turned, A, dif(1, A)).
case(dif_pairs, A-B, dif(g(A, x, B), g(1, x, 2))).
case(dif_reduced, B, (dif(f(A, B), f(1, 2)), A = 1)).
case(dif_entailed, B, (dif(f(A, B), f(1, 2)), A = 2, \+ attvar(B))).
case(dif_aliased, x, (dif(A, B), A = C, B = C)).
case(dif_deep, x, (dif(A, B), A = f(C), B = f(D), C = D)).
case(dif_cyclic, x, (dif(A, B), A = f(A), B = f(f(B)))).
case(dif_permutations, [A, B, C], (dif(A, B), dif(A, C), dif(B, C), maplist(digit, [A, B, C]))).
case(dif_long, Last, long_lists(3000, Last)).
case(dif_copied, x, (length(A, 12), numlist(1, 12, B), dif(A, B), copy_term(A, C), \+ C = B)).
case(dif_shared, x, (shared(40, A, Left), shared(40, B, Right), dif(Left, Right), \+ A = B)).

digit(1).
digit(2).
digit(3).

long_lists(Length, Last) :-
    length(Variables, Length),
    numlist(1, Length, Numbers),
    dif(Variables, Numbers),
    all_but_last(Variables, Numbers, Last),
    \+ Last = Length.

all_but_last([Last], _, Last) :- !.
all_but_last([N|Variables], [N|Numbers], Last) :- all_but_last(Variables, Numbers, Last).

shared(0, Leaf, Leaf) :- !.
shared(Depth, Leaf, f(Term, Term)) :- Next is Depth - 1, shared(Next, Leaf, Term).

% Shows each answer of a goal with its residual goals, after what the goal itself writes.
:- include(residuals).
