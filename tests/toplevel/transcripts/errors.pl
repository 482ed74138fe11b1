broken(X) :-
    atom_length(f(X), _),
    true.
