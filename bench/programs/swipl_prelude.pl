% The predicates of GNU Prolog that its example programs need and SWI-Prolog lacks.

:- style_check(-singleton).
:- style_check(-discontiguous).

% chat_parser defines its own string/1. Compiled in line as the type test, it would parse nothing.
term_expansion(string(Words), renamed_string(Words)).
goal_expansion(string(Words), renamed_string(Words)).

% The programs take one argument.
argument_value(1, Argument) :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, Argument).

number_atom(Number, Atom) :-
    atom_number(Atom, Number).

% Only self-extending arrays are covered. An array is a trie of the elements assigned so far.
g_assign(Name, Array) :-
    atom(Name),
    !,
    initial_element(Array, Initial),
    trie_new(Trie),
    nb_setval(Name, array(Trie, Initial)).
g_assign(Element, Value) :-
    functor(Element, Name, _),
    nb_getval(Name, array(Trie, _)),
    trie_update(Trie, Element, Value).

g_read(Element, Value) :-
    functor(Element, Name, _),
    nb_getval(Name, array(Trie, Initial)),
    (   trie_lookup(Trie, Element, Stored)
    ->  Value = Stored
    ;   Value = Initial
    ).

initial_element(g_array_auto(_, Inner), Initial) :-
    !,
    initial_element(Inner, Initial).
initial_element(Initial, Initial).
