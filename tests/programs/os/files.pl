% Files, directories and their names. Each case that does not succeed is shown.

:- include(cases).

put_file(Name, Text) :- open(Name, write, S), write(S, Text), close(S).

case(files) :-
    put_file(a, hello), exists_file(a), \+ exists_directory(a), size_file(a, 5), time_file(a, T), get_time(Now), abs(Now - T) < 600,
    copy_file(a, b), rename_file(b, c), \+ exists_file(b), size_file(c, 5), same_file(a, './a'), \+ same_file(a, c), delete_file(c).
case(copy_onto_itself) :- raises(copy_file(a, './a'), system_error), size_file(a, 5).
case(missing) :-
    raises(delete_file(no), existence_error(file, no)), raises(size_file(no, _), existence_error(file, no)),
    raises(delete_directory(no), existence_error(directory, no)), raises(exists_file(_), instantiation_error),
    raises(exists_file('a\0\b'), representation_error(_)).
case(access) :- access_file(a, read), access_file(new, write), \+ access_file('no/new', write), raises(access_file(a, x), domain_error(io_mode, x)).
case(directories) :-
    make_directory_path('d/e'), make_directory('d/f'), copy_file(a, d), directory_files(d, ['.', '..', a, e, f]),
    raises(delete_directory(d), permission_error(delete, directory, d)), delete_directory('d/f').
case(patterns) :-
    put_file('d/é.pl', ''), put_file('d/x.pl', ''), put_file('d/.h.pl', ''), expand_file_name('d/?.pl', ['d/x.pl', 'd/é.pl']),
    expand_file_name('*/{a,e,no}', ['d/a', 'd/e']), expand_file_name('d/[a-e]*', ['d/a', 'd/e']), expand_file_name(no, [no]),
    expand_file_name('no*', []), setenv(place, d), expand_file_name('$place/${place}', ['d/d']).
case(working_directory) :-
    working_directory(Old, d), exists_file('x.pl'), working_directory(New, Old), atom_concat(Old, 'd/', New),
    raises(working_directory(_, no), existence_error(directory, no)).
case(links_are_not_followed) :-
    make_directory(g), process_create('/bin/ln', ['-s', '../d', 'g/link'], []), process_create('/bin/ln', ['-s', d, link], []),
    delete_directory_and_contents(g), delete_directory_and_contents('link/'), exists_file('d/a'), \+ exists_directory(g).
case(names) :-
    file_base_name('/a/b/', b), file_base_name(/, /), file_directory_name(a, '.'), file_directory_name('/a', /),
    file_directory_name('/a/b/', '/a'), is_absolute_file_name('/a'), \+ is_absolute_file_name(a).
case(extensions) :-
    file_name_extension('a.b/c', '', 'a.b/c'), file_name_extension(B, E, 'a.b.c'), B-E == 'a.b'-c,
    file_name_extension(a, '.pl', N), N == 'a.pl', file_name_extension(N, pl, M), M == N, \+ file_name_extension(_, c, N).
case(paths) :-
    directory_file_path(a, b, P), P == 'a/b', directory_file_path('.', b, b), directory_file_path(a, '/b', '/b'),
    directory_file_path(D, F, P), D-F == a-b, directory_file_path(a, G, 'a/b/c'), G == 'b/c'.
case(temporary) :-
    setenv('TMPDIR', d), tmp_file(x, A), tmp_file(x, B), A \== B, \+ exists_file(A),
    tmp_file_stream(text, F, S), write(S, abc), close(S), size_file(F, 3), file_directory_name(F, d),
    tmp_file_stream(G, T, [extension(pl)]), close(T), file_name_extension(_, pl, G).
