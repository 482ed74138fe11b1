% Names of files, and temporary files. The rest of this library is built in.
%% library(files)

%! directory_file_path(?Directory, ?File, ?Path)
%  Path is File in Directory. A File that is absolute is the Path itself.
directory_file_path(Directory, File, Path) :-
    nonvar(Directory),
    nonvar(File),
    !,
    (   (   is_absolute_file_name(File)
        ;   atom_string(Name, Directory),
            memberchk(Name, ['.', ''])
        )
    ->  Path = File
    ;   directory_prefix(Directory, Prefix),
        atom_concat(Prefix, File, Path)
    ).
directory_file_path(Directory, File, Path) :-
    must_be(nonvar, Path),
    (   nonvar(Directory)
    ->  directory_prefix(Directory, Prefix),
        (   atom_concat(Prefix, File, Path)
        ->  true
        ;   Prefix == './',
            \+ is_absolute_file_name(Path),
            File = Path
        )
    ;   nonvar(File)
    ->  atom_concat(Prefix, File, Path),
        (   Prefix == ''
        ->  Directory = '.'
        ;   sub_atom(Prefix, _, 1, 0, /),
            atom_concat(Prefix, x, Entry),
            file_directory_name(Entry, Directory)
        )
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

directory_prefix(Directory, Prefix) :-
    (   sub_atom(Directory, _, 1, 0, /)
    ->  atom_string(Prefix, Directory)
    ;   atom_concat(Directory, /, Prefix)
    ).

%! is_absolute_file_name(+Name)
%  Name starts with a slash.
is_absolute_file_name(Name) :-
    atomic(Name),
    sub_atom(Name, 0, 1, _, /).

%! ensure_directory(+Directory)
%  Makes Directory unless it is there.
ensure_directory(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   make_directory(Directory)
    ).

%! chdir(+Directory)
%  Makes Directory the working directory.
chdir(Directory) :-
    working_directory(_, Directory).

%! tmp_file_stream(+Encoding, -File, -Stream)
%  Makes a temporary File that only its owner can use, and opens it for writing. Encoding is text,
%  binary or an encoding. Also tmp_file_stream(File, Stream, Options), with encoding(E) and extension(E).
tmp_file_stream(File, Stream, Options) :-
    var(File),
    !,
    must_be(list, Options),
    (   memberchk(encoding(Encoding), Options)
    ->  true
    ;   Encoding = text
    ),
    (   memberchk(extension(Extension), Options)
    ->  true
    ;   Extension = ''
    ),
    open_temporary(Encoding, Extension, File, Stream).
tmp_file_stream(Encoding, File, Stream) :-
    open_temporary(Encoding, '', File, Stream).

open_temporary(Encoding, Extension, File, Stream) :-
    must_be(var, File),
    (   (   Encoding == text
        ;   Encoding == binary
        )
    ->  Option = type(Encoding)
    ;   Option = encoding(Encoding)
    ),
    '$create_temporary'(Extension, File),
    catch(open(File, write, Stream, [Option]), Ball, (system:delete_file(File), throw(Ball))).
