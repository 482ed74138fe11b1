% Consulting a file again replaces its clauses, and leaves those of others.

:- dynamic(seen/1).
:- multifile(plugin/1).

plugin(main).

:- initialization(main).

main :-
    consult(first),
    assertz(seen(asserted)),
    [first],
    show,
    consult([second]),
    show,
    save('old(1). kept(1).'),
    save('kept(2).'),
    findall(X, kept(X), Kept),
    catch(old(_), error(Gone, _), true),
    catch(consult(absent), error(Missing, _), true),
    catch(use_module(library(absent)), error(NoLibrary, _), true),
    catch(consult(_), error(Unbound, _), true),
    writeq([Kept, Gone, Missing, NoLibrary, Unbound]),
    nl.

show :-
    findall(X, ( value(X) ; seen(X) ; plugin(X) ), Xs),
    writeq(Xs),
    nl.

save(Text) :-
    open('saved.pl', write, Stream),
    write(Stream, Text),
    close(Stream),
    consult(saved).
