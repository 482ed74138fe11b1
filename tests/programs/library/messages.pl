% Messages as terms, their hooks, debug topics and assertions.
:- multifile(prolog:message//1).
:- multifile(user:message_hook/3).
:- initialization(main).

prolog:message(stock(Item, Count)) --> ['only ~d'-[Count], nl, ansi(bold, '~w left', [Item])].

user:message_hook(secret(X), Kind, _) :- writeq(taken(Kind, X)), nl.

main :-
    print_message(warning, stock(pears, 2)),
    print_message(informational, format('~a and ~a', [this, that])),
    print_message(silent, stock(figs, 1)),
    print_message(error, secret(1)),
    print_message(help, novel(term)),
    catch(atom_length(_, _), Error, print_message(error, Error)),
    print_message_lines(user_output, '> ', ['a~w'-[1], nl, b]),
    message_to_string(stock(plums, 3), String), write(String), nl,
    ansi_format([bold, fg(red)], '~w~n', [plain]),
    debug(shop(till), hidden, []),
    debug(shop(_)),
    debug(shop(till), 'sold ~w', [figs]),
    nodebug(shop(_)),
    debug(shop(till), hidden, []),
    assertion(member(X, [1])), var(X),
    catch(assertion(1 > 2), Broken, print_message(error, Broken)),
    writef('%w|%4l|%4r|\\n', [a, b, c]).
