% Global variables, with GNU Prolog's arrays, selectors and counters.
:- initialization(main).

main :-
    check([
        X-g_read(unset, X), X-((g_assign(a, 1), fail ; g_read(a, X))),
        X-(g_assign(a, f(Y, Y, 2.5)), Y = 1, g_read(a, X)), X-(g_assign(a, 2.5), g_read(a, X)),
        x-g_assign(_, 1), x-g_read(3, _), x-g_read(a(0), _),
        X-(g_assign(t, g_array(2, g_array(2, z))), g_assign(t(1, 0), s(1)), g_read(t, X)),
        X-(g_assign(i, 1), g_read(t(i, unset), X)), x-g_read(t(a), _), x-g_read(t(2), _),
        x-g_read(t(-1), _), x-g_read(t(_), _), X-g_array_size(t(0), X), X-g_array_size(i, X),
        x-g_array_size(t, a), x-g_assign(t, g_array(0)), x-g_assign(t, g_array(foo)),
        X-(g_assign(t, g_array([p, g_array(1)])), g_assign(t, g_array_extend(3, q)), g_read(t, X)),
        X-(g_assign(t, g_array_extend([x])), g_read(t, X)),
        X-(g_assign(t, g_array_auto(1, g_array_auto(1, e))), g_assign(t(2, 1), w), g_read(t, X)),
        X-(g_assign(s, f(g(a, b), [u, v, w])), g_read(s-1-2, X)), X-g_read(s-2-3, X),
        X-(g_assign(s-2-2, 7), g_inc(s-2-2), g_read(s, X)), x-g_read(s-3, _), x-g_read(s-2-4, _),
        x-g_read(s-0, _), x-g_read(t-1, _),
        (X/Y)-(g_inc(c), g_inc(c, X, Y)), X-g_inco(c, X), X-g_dec(c, X), X-g_deco(c, X),
        x-g_inc(s), x-g_inc(t), x-g_inc(c, a),
        X-(g_set_bit(b, 3), g_set_bit(b, 0), g_reset_bit(b, 0), g_read(b, X)),
        x-g_test_set_bit(b, 3), x-g_test_reset_bit(b, 3), x-g_set_bit(b, -1),
        X-(g_assign(c, 1152921504606846975), g_inc(c), g_inc(c, X)),
        x-g_assign(t, g_array(100000, g_array(100000))), x-g_read(t(100000000000), _),
        x-(D = g_array(1, D), g_assign(t, D)), x-(D = t(D), g_read(D, _)),
        x-nb_getval(n, _), x-nb_setval(f(x), 1), X-(nb_setval(n, g_array(2)), nb_getval(n, X)),
        X-nb_current(X, g_array(2)), X-(nb_delete(n), nb_current(n, X))
    ]).

% Writes every answer of each goal, or its error.
:- include(checks).
