% Joining, splitting, case, strings and the classes of characters.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    atom_number('0x1A', _), atom_number('-1.5', _), atom_number(a, _), atom_number(' 1', _), atom_number(_, 1),
    atom_number(_, _), number_atom(12, _), number_atom(_, '12'), number_atom(_, a), number_atom(a, _),
    name(_, "12"), name(_, "1a"), name(1.5, _), name(_, _), name(f(a), _)
]).

cases([
    atomic_list_concat([a, 1, 2.5], _), atomic_list_concat([], _), atomic_list_concat([a, _], _),
    atomic_list_concat([f(a)], _), atomic_list_concat([a|b], _), atomic_list_concat(['', a, ''], ', ', _),
    atomic_list_concat(_, ',', 'a,,é'), atomic_list_concat([a|_], '--', 'a--b--1'), atomic_list_concat(_, ',', ''),
    atomic_list_concat(_, '', abc), atomic_list_concat(_, ',', _), atomic_list_concat([a], _, _),
    upcase_atom('straße é', _), downcase_atom('ÉA', _), upcase_atom(_, _), string_upper(a, _), string_lower('A', _),
    normalize_space(atom(_), '  a \n b '), normalize_space(chars(_), ' a  b'), normalize_space(file(_), a)
]).

cases([
    string_concat(a, 1, _), string_concat(_, _, ab), string_concat("a", _, abc), string_length('é日', _),
    string_length("", _), sub_string(hello, 1, 3, _, _), sub_string('é日é', _, _, _, 'é'), string_chars(_, [a, b]),
    string_codes(12, _), string_code(2, 'é日', _), string_code(0, a, _), string_code(2, a, _), string_to_atom(_, a),
    string_to_atom("ab", _), atom_string(12, _), atom_string(_, "12"), number_string(_, ' 42 '), number_string(_, a),
    number_string(1.5, _), text_to_string([h, i], _), text_to_string(f(a), _), text_concat(a, b, _),
    text_concat([a], b, _), text_concat(_, b, "ab"), ( atom_string('é日', S), atom_length(S, _), text_concat(S, a, _) ),
    split_string('a, b ,,c', ',', ' ', _), split_string('  a  b ', ' ', ' ', _), split_string(' a b ', '', ' ', _),
    split_string('', ',', '', _), split_string('/a/', '/', '', _), split_string('a日b', '日', '', _)
]).

cases([
    char_type('é', alpha), char_type('1', alpha), char_type('_', csym), char_type(0'a, lower), char_type(' ', graph),
    char_type('7', digit(_)), char_type(_, digit(7)), char_type(_, digit(10)), char_type('F', xdigit(_)),
    char_type('É', upper(_)), char_type(_, upper(a)), char_type(a, upper(_)), code_type(_, lower(0'A)),
    char_type(_, to_lower('A')), char_type(_, to_upper(a)), char_type(a, to_lower(_)), code_type(a, to_upper(_)),
    code_type(-1, end_of_file), code_type(-1, alpha), char_type('\t', _), char_type(_, _), char_type(ab, alpha),
    char_type(a, colour), code_type(_, end_of_line)
]).
