% A program's own foreign/1,2 and use_foreign_library/1 stay its own, in directives too.

foreign(france).
foreign(Country, Language) :- write(Country-Language), nl.
use_foreign_library(Name) :- write(library(Name)), nl.

:- foreign(Country), write(Country), nl.
:- foreign(france).
:- foreign(spain, spanish).
:- use_foreign_library(nowhere).
:- \+ current_op(_, _, ?), \+ current_predicate(france/0).
