:- ensure_loaded('../files').
:- initialization((write(shapes), nl)).
shape(round).
end_of_file.
not Prolog
