% Attributes, their hooks, and what copies them.
:- initialization(main).

main :-
    forall(case(Name, Template, Goal), show(Name, Template, Goal)).

domain(Variable, Values) :-
    put_attr(Other, domain, Values),
    Variable = Other.

domain:attr_unify_hook(Values, Other) :-
    (   get_attr(Other, domain, More)
    ->  findall(V, (member(V, Values), memberchk(V, More)), [First|Rest]),
        (   Rest == []
        ->  Other = First
        ;   put_attr(Other, domain, [First|Rest])
        )
    ;   var(Other)
    ->  put_attr(Other, domain, Values)
    ;   memberchk(Other, Values)
    ).

domain:attribute_goals(Variable, [domain(Variable, Values)|Rest], Rest) :-
    get_attr(Variable, domain, Values).

case(put, C, (put_attr(A, a, 1), put_attr(A, b, 2), put_attr(A, a, 3), get_attrs(A, C))).
case(undone, V, (put_attr(A, a, 1), (put_attr(A, a, 2) ; true), get_attr(A, a, V))).
case(deleted, A, (put_attr(A, a, 1), put_attr(A, b, 2), (del_attr(A, a) ; del_attrs(A) ; true))).
case(plain_again, A, (put_attr(A, a, 1), del_attr(A, a), \+ attvar(A), A = 1)).
case(all_at_once, A, put_attrs(A, att(a, 1, att(b, 2, [])))).
case(absent, x, (get_attr(_, a, _) ; get_attr(a, a, _) ; get_attrs(_, _) ; attvar(a))).
case(bound, x, put_attr(a, b, c)).
case(no_module, x, put_attr(_, _, c)).
case(bad_module, x, put_attr(_, 1, c)).
case(narrowed, A, (domain(A, [1, 2, 3]), domain(B, [2, 3, 4]), A = B)).
case(solved, A, (domain(A, [1, 2]), domain(B, [2, 3]), A = B)).
case(refused, A, (domain(A, [1, 2]), member(A, [0, 2, 3]))).
case(two_modules, A, (domain(A, [1, 2]), dif(A, 1), member(A, [1, 2, 3]))).
case(copied, B, (put_attr(A, a, f(A, _)), copy_term(g(A, A), B))).
case(copy_is_apart, A-B, (domain(A, [1, 2]), copy_term(A, B), B = 1)).
case(value_is_shared, B, (put_attr(A, a, V), copy_term(A-V, C-B), B = 1, put_attr(C, a, 2))).
case(not_copied, B, (put_attr(A, a, 1), copy_term_nat(f(A, A), B))).
case(found, L, findall(A, (domain(A, [1, 2]) ; dif(A, a)), L)).
case(global, B, (domain(A, [1, 2]), nb_setval(key, A), nb_getval(key, B))).
case(reached, N, (put_attr(A, a, B-_), put_attr(B, a, A), term_attvars(f(A), L), length(L, N))).
case(variant, x, (put_attr(A, a, 1), copy_term(A, B), A =@= B, A \=@= _, put_attr(B, a, 2), A \=@= B)).
case(sorted, N, (put_attr(A, a, 1), put_attr(B, a, 1), sort([B, A, C, B, C, A], L), length(L, N))).
case(order_stays, x, (put_attr(A, a, 1), put_attr(B, a, 1), put_attr(A, b, 1), garbage_collect, A @< B)).
case(residue, L, call_residue_vars((freeze(_, a), freeze(B, true), B = 1), L)).
case(residue_of_old, L, (freeze(A, a), freeze(_, b), call_residue_vars(freeze(A, c), L))).
case(residue_nested, L, call_residue_vars(call_residue_vars(dif(_, a), _), L)).
case(residue_copied, L, (freeze(A, a), call_residue_vars(copy_term(A, _), L))).
case(dots, x, (put_attr(A, a, 1), write_term(f(A), [attributes(dots), variable_names(['A'=A])]))).
case(written, x, (put_attr(A, a, A), write_term(f(A), [attributes(write), variable_names(['A'=A])]))).
case(no_hook, x, (put_attr(A, nowhere, 1), catch(A = 1, error(existence_error(_, _), _), true))).

% Shows each answer of a goal with its residual goals, after what the goal itself writes.
:- include(residuals).
