% exit: 3
% The latest goal runs first, then those of directives in their order. A fault does not stop the rest.
:- at_halt(say(first_directive)).
:- at_halt(say(second_directive)).
:- initialization(at_halt(say(while_loading)), now).
:- initialization(main).

main :-
    catch(at_halt(_), error(Error, _), say(Error)),
    at_halt(say(earlier)),
    at_halt(fail),
    at_halt(( say(later), at_halt(say(too_late)) )),
    halt(3).

say(Term) :-
    write(Term),
    nl.
