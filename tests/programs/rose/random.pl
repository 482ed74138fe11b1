% Seeded random programs end only as an exhaustive search of the rewriting rule allows.
% ROSE_PROGRAMS sets how many there are.
% skip: gc-stress, native, executable (the time goes to loading and compiling the programs)

:- use_module(library(rose)).
:- initialization(main).

main :-
    (   getenv('ROSE_PROGRAMS', Text)
    ->  atom_number(Text, Count)
    ;   Count = 25
    ),
    set_prolog_flag(cpu_count, 3),
    findall(Kind, ( between(1, Count, Seed), trial(Seed, Kind) ), Kinds),
    sort(Kinds, Seen),
    writeq(Seen),
    nl.

trial(Seed, Kind) :-
    set_random(seed(Seed)),
    some(2, 4, rule, Rules),
    atomic_list_concat([program_, Seed], Module),
    load(Module, Rules),
    between(1, 4, _),
    some(4, 7, first_atom, Atoms),
    state(Atoms, Start),
    outcomes([Start], Rules, [Start], Allowed),
    between(1, 3, _),
    random_permutation(Atoms, Shuffled),
    parallel(Shuffled, Goal),
    rose(Module:Goal, Rest),
    state(Rest, End),
    (   \+ memberchk(End, Allowed)
    ->  Kind = wrong(Seed, Start, End)
    ;   Allowed = [_, _|_]
    ->  Kind = one_of_several
    ;   Kind = the_only_one
    ).

some(Least, Most, Maker, Items) :-
    random_between(Least, Most, Count),
    length(Items, Count),
    maplist(Maker, Items).

one_of(Items, Item) :-
    length(Items, Count),
    random_between(1, Count, Position),
    nth1(Position, Items, Item).

an_atom(Names, Values, Atom) :-
    one_of(Names, Name),
    one_of(Values, X),
    one_of(Values, Y),
    Atom =.. [Name, X, Y].

first_atom(Atom) :-
    an_atom([b, c, c], [0, 0, 1, 1, f(0), any, f(any)], Pattern),
    Pattern =.. [Name|Values],
    maplist(open_value, Values, Arguments),
    Atom =.. [Name|Arguments].

open_value(Value, Argument) :-
    (   memberchk(Value-Argument, [any-_, f(any)-f(_)])
    ->  true
    ;   Argument = Value
    ).

% A body may put back all heads but the first, and adds only atoms with earlier names, so every program ends.
rule(rule(Heads, (ground(Shared), Test), Slow, Body)) :-
    Values = [X, X, Y, Y, Z, 0, f(X)],
    an_atom([b, c], Values, First),
    some(0, 2, an_atom([a, b, c], Values), Others),
    random_permutation([First|Others], Heads),
    (   functor(First, c, _)
    ->  Lower = [a, b]
    ;   Lower = [a]
    ),
    some(0, 2, an_atom(Lower, [X, Y, 1]), New),
    include([_]>>maybe, Others, Kept),
    append(Kept, New, Body),
    term_variables(Body, Variables),
    include(is_repeated(Body), Variables, Shared),
    one_of([true, true, X \== Y, nonvar(Z), (ground(X-Y), X @< Y)], Test),
    one_of([true, true, pause], Slow).

is_repeated(Body, Variable) :-
    occurrences_of_var(Variable, Body, Count),
    Count > 1.

% A call of a predicate sends the body to the pool.
pause :-
    sleep(0.0001).

parallel(Atoms, Goal) :-
    foldl([Atom, Left, Left + Atom]>>true, Atoms, true, Goal).

load(Module, Rules) :-
    atom_concat(Module, '.pl', File),
    open(File, write, Stream),
    format(Stream, ":- module(~q, []).~n:- use_module(library(rose)).~n:- style_check(-singleton).~n", [Module]),
    forall(member(rule(Heads, Guard, Slow, Atoms), Rules),
           (   parallel(Heads, Padded),
               unpad(Padded, Head),
               parallel(Atoms, Body),
               numbervars(Head-Guard-Body, 0, _),
               format(Stream, "~q.~n", [(Head <- Guard | Slow, Body)])
           )),
    close(Stream),
    use_module(File),
    delete_file(File).

unpad(Left + Atom, Head) :-
    (   Left == true
    ->  Head = Atom
    ;   Head = Rest + Atom,
        unpad(Left, Rest)
    ).

% Atoms share no variables, so each is numbered by itself.
state(Atoms, State) :-
    findall(Atom, ( member(Atom, Atoms), numbervars(Atom, 0, _) ), Numbered),
    msort(Numbered, State).

fresh(Numbered, Atom) :-
    format(atom(Text), "~q", [Numbered]),
    term_to_atom(Atom, Text).

successor(Atoms, Rules, Next) :-
    member(rule(Heads, Guard, _, Body), Rules),
    foldl(select, Heads, Atoms, Untouched),
    call(Guard),
    append(Body, Untouched, All),
    state(All, Next).

outcomes([], _, _, []).
outcomes([State|States], Rules, Seen, Outcomes) :-
    maplist(fresh, State, Atoms),
    findall(Next, successor(Atoms, Rules, Next), Found),
    (   Found == []
    ->  Outcomes = [State|More]
    ;   Outcomes = More
    ),
    sort(Found, Sorted),
    ord_subtract(Sorted, Seen, New),
    ord_union(Seen, New, Known),
    append(New, States, Pending),
    outcomes(Pending, Rules, Known, More).
