% Long texts take linear time, and last answers leave no choice point.
% skip: gc-stress (the terms are large)

:- include(cases).

case(by_position) :-
    long(Atom),
    forall(between(0, 199999, At), ( sub_atom(Atom, At, 1, _, Char), expected(At, Char) )).
case(from_the_end) :-
    long(Atom),
    forall(between(0, 199999, N), ( sub_atom(Atom, At, 1, N, Char), expected(At, Char) )).
case(each_character) :-
    long(Atom),
    findall(Char, sub_atom(Atom, _, 1, _, Char), Chars),
    atom_chars(Atom, Chars).
case(each_occurrence) :-
    long(Atom),
    findall(At, sub_atom(Atom, At, _, _, '日a'), Places),
    length(Places, 99999),
    last(Places, 199997).
case(split_and_join) :-
    long(Atom),
    atomic_list_concat(Parts, '日', Atom),
    length(Parts, 100001),
    atomic_list_concat(Parts, '日', Joined),
    Joined == Atom.
case(cyclic_list) :-
    Chars = [a|Chars],
    raises(atom_chars(_, Chars), type_error(list, _)),
    raises(atomic_list_concat(Chars, _), type_error(list, _)).
case(no_choice_left) :-
    finishes(sub_atom(abc, _, _, _, b)),
    finishes(sub_atom(abc, _, 3, _, _)),
    finishes(atom_concat(_, c, abc)),
    finishes(char_type(_, to_lower('A'))),
    finishes(bagof(X, member(X-_, [a-1, b-1]), _)).

long(Atom) :-
    findall(Char, ( between(0, 199999, At), expected(At, Char) ), Chars),
    atom_chars(Atom, Chars).

expected(At, Char) :-
    (   At mod 2 =:= 0
    ->  Char = a
    ;   Char = '日'
    ).

finishes(Goal) :-
    call_cleanup(Goal, Finished = true),
    (   Finished == true
    ->  true
    ;   !,
        fail
    ).
