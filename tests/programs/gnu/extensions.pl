% GNU Prolog's extensions. Each case that does not succeed is shown.
% env: PATH=/usr/bin:/bin

:- include(cases).

sorted_in_place(A, B, C) :- A = [c, a, b, a], sort(A), B = [c, a, a], msort(B), C = [2-a, 1-b], keysort(C).

case(reading) :-
    read_integer(12), read_integer(-3), read_number(2.5), read_atom('a b'), raises(read_integer(_), syntax_error(_)), get_key(0'\n).
case(tokens) :-
    open_input_atom_stream('Ab "s" ( x 1 . ', S), findall(T, (between(1, 7, _), read_token(S, T)), Ts), close_input_atom_stream(S),
    Ts == [var('Ab'), string(s), punct('('), x, 1, punct(full_stop), punct(end_of_file)], read_token_from_codes("+ a", +).
case(writing) :-
    write_to_atom(A, 'a b'+1), A == 'a b+1', writeq_to_chars(C, 'A'), C == ['''', 'A', ''''], write_canonical_to_codes("+(1,2)", 1+2),
    format_to_atom('1-a', '~d-~a', [1, a]), print_to_atom(a, a), display_to_atom('+(1,2)', 1+2), write_term_to_atom('''A''', 'A', [quoted(true)]).
case(both_orders) :-
    write_to_codes(A, f(x)), write_to_codes(f(x), B), A == B, format_to_codes(C, '~a', [a]), format_to_codes('~a', [a], D), C == D.
case(from_text) :- read_from_atom('f(X, X).', f(A, B)), A == B, read_from_codes("a.", a), read_from_chars([b, '.'], b).
case(output_stream) :-
    open_output_atom_stream(S), write(S, a), display(S, 1+2), close_output_atom_stream(S, 'a+(1,2)'), \+ is_stream(S),
    raises(close_output_atom_stream(user_output, _), domain_error(_, _)).
case(lists) :- list([a]), \+ list([a|_]), partial_list([a|_]), \+ partial_list([]), list_or_partial_list(_), \+ list_or_partial_list([a|b]).
case(in_place) :- sorted_in_place(A, B, C), [A, B, C] == [[a, b, c], [a, a, c], [1-b, 2-a]].
case(setarg) :- T = f(1, 2), \+ (setarg(1, T, a, true), setarg(2, T, b, false), fail), T == f(1, b).
case(atoms) :-
    lower_upper(a, 'A'), lower_upper(L, 'B'), L == b, lower_upper('1', '1'), new_atom(A), new_atom(B), A \== B,
    atom_hash(a, H), atom_hash(a, H), \+ atom_hash(b, H).
case(names) :-
    T = f(_, X, X, Y, Y), name_singleton_vars(T), name_query_vars(['A' = X, b], [b]),
    bind_variables(T, [namevars, exclude([T]), next(2)]), writeq_to_atom('f(_,A,A,B,B)', T),
    bind_variables(g(Z), [from(3)]), Z == '$VAR'(3).
case(control) :- findall(D, call_det((true ; true), D), [false, true]), call_with_args(atom_length, ab, 2).
case(seeds) :- set_seed(5), get_seed(5), random(A), get_seed(S), random(B), set_seed(S), random(B), A \== B, randomize.
case(system) :-
    system('exit 2', 2), spawn(true, []), spawn(sh, ['-c', 'exit 4'], 4), environ('PATH', '/usr/bin:/bin'),
    popen('echo a.; exit 1', read, S), read(S, a), close(S), prolog_pid(P), integer(P),
    date_time(dt(Y, _, _, _, _, _)), Y > 2000, host_name(H), atom(H), os_version(V), atom(V).
case(files) :-
    make_directory(d), file_exists(d), file_permission(d, [read, search]), change_directory(d), working_directory(W), file_base_name(W, d),
    unlink(no), decompose_file_name('/a/b.c', '/a/', b, '.c').
