:- use_module(library(varnumbers)).
:- include(queries).

named(Term, Names) :- varnumbers_names(f('$VAR'('X'), '$VAR'('Y'), '$VAR'('X')), Term, Names).

query(varnumbers(f('$VAR'(0), g('$VAR'(1), '$VAR'(0))), _)).
query(varnumbers(f('$VAR'(3), '$VAR'(4)), 3, _)).
query(max_var_number(t('$VAR'(7), ['$VAR'(2)]), -1, _)).
query(named(_, _)).
query(numbervars(f(_, _))).
query(varnumbers(f('$VAR'(a)), _)).
