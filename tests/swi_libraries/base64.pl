:- use_module(library(base64)).
:- include(queries).

query(base64('Horn clauses', _)).
query(base64(_, 'SG9ybg==')).
query(base64url('??>>~~', _)).
query(base64_encoded("caf\u00e9", _, [])).
query(base64_encoded(_, "Y2Fmw6k", [padding(false), as(atom)])).
query(phrase(base64(`ab`), _)).
query(base64(_, '!!!!')).
query(base64(_, _)).
