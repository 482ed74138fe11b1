% GNU Prolog's backtrackable assignments.
:- initialization(main).

main :-
    case(Name, Value, Goal),
    (   catch(Goal, error(Value, _), true)
    ->  numbervars(Value, 0, _),
        print(Name-Value)
    ;   print(Name-failed)
    ),
    nl,
    fail.
main.

case(undone, V, (g_assign(a, f(1)), (g_assignb(a, 2), fail ; g_read(a, V)))).
case(unset, V, (g_assignb(b, 2), fail ; g_read(b, V))).
case(lasting_wins, V, (g_assign(a, 1), (g_assignb(a, 2), g_assign(a, 3), fail ; g_read(a, V)))).
case(copied, V, (g_assignb(a, f(X)), X = 1, g_read(a, f(2)), g_read(a, V))).
case(linked, V, (g_link(a, f(X)), X = 1, g_read(a, V))).
case(copied_again, V, (g_assignb(a, f(_)), (g_link(a, x), fail ; g_read(a, f(1)), g_read(a, V)))).
case(element, V, (g_assign(c, g_array(3)), g_link(c(0), f(X)), (g_assignb(c(1), 5), fail ; X = 1, g_read(c, V)))).
case(element_undone, V, g_read(c, V)).
case(array_undone, V, (g_assign(d, 7), (g_assignb(d, g_array(2)), fail ; g_read(d, V)))).
case(array_back, V, (g_assign(d, g_array(2, x)), (g_link(d, y), fail ; g_read(d, V)))).
case(array_linked, V, (g_link(d, g_array(2, X)), g_link(d(0), y), X = 1, g_read(d, V))).
case(selector, _, (g_assign(e, f(1)), g_assignb(e-1, 2))).
