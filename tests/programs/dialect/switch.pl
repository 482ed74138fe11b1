:- use_module(written_for_swi).
:- initialization(main).

rain => wet.

main :-
    text(Text), string(Text), is_list("a"),
    findall(N, position(f(x, y, x), N), Ns), (rain => Result),
    catch(arg(_, f(x), _), error(Error, _), true),
    current_prolog_flag(dialect, Dialect),
    writeq([Ns, Result, Error, Dialect]), nl.
