% The text predicates of ISO, in every mode and with every error.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    atom_length('', _), atom_length('añ日😀', _), atom_length([], _), atom_length(_, _), atom_length(1, _),
    atom_length(f(a), _), atom_length(a, a), atom_length(a, -1), atom_length(a, 2)
]).

cases([
    atom_concat(a, 'é', _), atom_concat(a, _, abc), atom_concat(_, c, abc), atom_concat(_, _, 'é日'),
    atom_concat(A, A, abab), atom_concat(a, b, abc), atom_concat(b, _, abc), atom_concat(_, a, _),
    atom_concat(f(a), b, _), atom_concat(a, 1, _), atom_concat(_, _, 1), atom_concat(_, f(a), _)
]).

cases([
    sub_atom('é日', _, _, _, _), sub_atom('aé日b', 1, 2, _, _), sub_atom('aé日b', _, 1, 0, _),
    sub_atom('aé日b', 1, _, 1, _), sub_atom('aé日b', 2, _, _, _), sub_atom('aé日b', _, 3, _, _),
    sub_atom('aé日b', _, _, 2, _), sub_atom('ééé', _, _, _, 'éé'), sub_atom(ab, _, _, _, ''),
    sub_atom(abc, _, _, 0, bc), sub_atom(abc, 0, _, _, bc), sub_atom(abc, _, 1, _, bc), sub_atom(abc, 1, 1, 0, _),
    sub_atom(abc, A, _, A, _), sub_atom(abc, 4, _, _, _), sub_atom(abc, 100000000000000000000, 1, _, _),
    sub_atom(_, _, _, _, a), sub_atom(f(a), _, _, _, _), sub_atom(a, _, _, _, 1), sub_atom(a, a, _, _, _),
    sub_atom(a, _, -1, _, _), sub_atom(a, _, _, 1.0, _)
]).

cases([
    atom_chars('é日', _), atom_chars([], _), atom_chars(_, ['1', '2']), atom_chars(_, []), atom_chars(ab, [a|_]),
    atom_chars(_, [a|_]), atom_chars(_, [a, _]), atom_chars(_, [a|b]), atom_chars(_, [ab]), atom_chars(_, [1]),
    atom_chars(f(a), _), atom_chars(1, _), atom_chars(a, a), atom_codes('é😀', _), atom_codes(_, [0'a, 26085]),
    atom_codes(_, [-1]), atom_codes(_, [0xD800]), atom_codes(_, [0x110000]), atom_codes(_, [a]),
    char_code('é', _), char_code(_, 0x1F600), char_code(_, _), char_code(ab, _), char_code(a, a), char_code(a, -1)
]).

cases([
    number_chars(-1.5, _), number_chars(_, [' ', '1']), number_chars(1, ['0', '1']), number_chars(12, ['1', _]),
    number_chars(_, ['1', ' ']), number_chars(_, []), number_chars(_, [a]), number_chars(_, ['1'|_]),
    number_chars(a, _), number_chars(_, [1]), number_chars(_, a), number_codes(_, "0x1F"), number_codes(_, "0'a"),
    number_codes(_, "-100000000000000000000"), number_codes(_, "1.0e10"), number_codes(_, "1."), number_codes(7, _)
]).
