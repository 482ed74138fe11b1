:- use_module(library(quintus)).
:- include(queries).

query(genarg(_, f(a, b), _)).
query(simple(f(x))).
query(midstring(abcde, bc, _, _, _)).
query(sqrt(16, _)).
