:- use_module(library(base32)).
:- include(queries).

query(base32('Horn clauses', _)).
query(base32(_, 'JBXXE3Q=')).
query(phrase(base32(`a`), _)).
