% Directives, dynamic clauses, settings and goals take effect in order, in an executable too.
% options: -g "writeq(a===>b),nl"
% args: x y

:- dynamic(item/1).
:- initialization(main, main).
:- initialization((write(initialization), nl)).

item(first).
:- assertz(item(asserted)).
item(last).
:- findall(X, item(X), Xs), writeq(Xs), nl.

:- writeq(===>(a, b)), nl.
:- op(700, xfx, ===>), set_prolog_flag(double_quotes, chars).
:- writeq("a" ===> b), nl.

settings :-
    op(200, xfy, with),
    set_prolog_flag(double_quotes, atom).

:- initialization(settings, now).

main(Arguments) :-
    current_prolog_flag(double_quotes, Quotes),
    writeq("main" with Arguments with Quotes),
    nl.
