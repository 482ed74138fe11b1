% Hooks and delayed goals are looked up in their own modules.
:- use_module(parity).
:- use_module(library(dif)).
:- use_module(library(when)).
:- initialization(main).

main :-
    even(X),
    write_term(X, [attributes(portray), variable_names(['X'=X])]), nl,
    announce(X),
    copy_term(X, x, Goals),
    print(Goals), nl,
    between(1, 9, X),
    !,
    print(X), nl.
