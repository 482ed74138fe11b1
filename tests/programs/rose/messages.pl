% The trace of commits, and what errors look like.

:- use_module(library(rose)).
:- initialization(main).

order(Item) + stock(Item, N) <- N > 0 | M is N - 1, stock(Item, M) + parcel(Item).
parcel(Item) + van <- delivered(Item).
both(X) <- parcel(X) + order(X).

shows(Goal) :-
    catch(Goal, Error, print_message(error, Error)).

main :-
    set_prolog_flag(commit_trace, true),
    rose(stock(tea, 1) + van + order(tea), _),
    set_prolog_flag(commit_trace, false),
    shows(rose(stock(tea, 0) + order(tea) + typo + (van, writeln(back)))),
    shows(rose(both(_))).
