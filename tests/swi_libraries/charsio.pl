:- use_module(library(charsio)).
:- include(queries).

query(with_output_to_chars(write(f(x)), _)).
query(atom_to_chars('a b', _)).
query(read_from_chars(`f(X, Y, X).`, _)).
