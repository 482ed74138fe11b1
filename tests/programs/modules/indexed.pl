% options: --dialect swi -p library=lib
% A library's INDEX.pl supplies undefined predicates, and the hooks of `user` exist without clauses.
:- initialization(main).

main :-
    greet(world),
    assertz(stock(own)),
    forall(stock(Whose), writeln(Whose)),
    catch(absent, error(Error, _), writeln(Error)),
    \+ goal_expansion(a, _),
    \+ elsewhere:portray(a),
    listing(shelf:item/1),
    shelf:listing(item).

:- dynamic shelf:item/1.
shelf:item(1).
