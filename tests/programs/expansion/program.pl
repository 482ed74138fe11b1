:- module(program, []).
:- prolog_load_context(directory, Here), atom_concat(Here, '/lib', Lib), asserta(user:file_search_path(parts, Lib)).
:- use_module(parts(geometry)).
:- use_module('lib/records').
:- initialization(main, main).
:- struct box(width).

marker.
square(_, not_expanded).

main :-
    distance(point(0, 0), point(3, 4), Distance),
    box_width(box(2), Width), loaded_into(Module), marker, square(1, Square),
    writeq([Distance, Width, Module, Square]), nl,
    use_module(parts(geometry)),
    absolute_file_name(parts(units), Path, [file_type(prolog)]),
    sub_atom(Path, _, 13, 0, End), writeq(End), nl,
    \+ absolute_file_name(parts(none), _, [access(read), file_errors(fail)]).
