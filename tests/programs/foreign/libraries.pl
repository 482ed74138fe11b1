% The names of libraries, and what is declared while the program runs.

:- include(cases).

:- foreign(cbrt(+double, [-double])).
:- use_foreign_library(m).
:- use_foreign_library('libm.so.6').
:- use_foreign_library(libm).
:- use_foreign_library(foreign(m)).
:- use_foreign_library(c).
:- foreign(no_such_function(+int)).
:- foreign(environ).
:- foreign(hypot(+double, +double, [-double]), [bip_name(distance, 3)]).

refused(Template, Options, Error) :- raises(foreign(Template, Options), Error).

case(declared_before_its_library) :- cbrt(8, 2.0).
case(missing_symbol) :- raises(no_such_function(1), existence_error(foreign_function, no_such_function)).
case(variable) :- raises(environ, existence_error(foreign_function, environ)).
case(missing_library) :-
    raises(use_foreign_library(nowhere), existence_error(foreign_library, nowhere)),
    raises(use_foreign_library(foreign(nowhere)), existence_error(foreign_library, foreign(nowhere))),
    raises(use_foreign_library(''), existence_error(foreign_library, '')),
    raises(use_foreign_library(_), instantiation_error).
case(no_library) :-
    open('junk.so', write, Stream), write(Stream, junk), close(Stream),
    raises(use_foreign_library('./junk.so'), permission_error(load, foreign_library, _)).
case(bip_name) :- catch(hypot(a, 1, _), error(_, context(Name, _)), true), Name == distance/3.
case(declared_at_run_time) :-
    Goal =.. [late, -2, Y],
    foreign(late(+int, [-int]), [fct_name(abs)]), call(Goal), Y == 2,
    foreign(late(+double, [-double]), [fct_name(fabs)]), Again =.. [late, -2, Z], call(Again), Z == 2.0.
case(unsupported) :-
    refused(f(term), [], domain_error(foreign_argument, term)),
    refused(f(+term), [], domain_error(foreign_type, term)),
    refused(f(+struct(point)), [], domain_error(foreign_type, struct(point))),
    refused(f(+string, ...), [], domain_error(foreign_argument, ...)),
    refused(printf(+string), [], permission_error(declare, foreign_function, printf)),
    refused(f(+int), [choice_size(1)], domain_error(foreign_option, choice_size(1))),
    refused(f(+int), [return(jump)], domain_error(foreign_option, return(jump))).
case(malformed) :-
    refused(_, [], instantiation_error),
    refused(f(+_), [], instantiation_error),
    refused(f, [_], instantiation_error),
    refused(f, nothing, type_error(list, nothing)),
    refused(1, [], type_error(callable, 1)),
    refused(f(+owned(string)), [], domain_error(foreign_type, owned(string))),
    refused(f([-int], [-int]), [], domain_error(foreign_template, _)),
    refused(f([-int]), [return(boolean)], domain_error(foreign_template, _)),
    refused('a b', [], domain_error(c_identifier, 'a b')).
case(too_many_arguments) :-
    length(Args, 65), maplist(=(+int), Args), Template =.. [f|Args],
    refused(Template, [], representation_error(max_foreign_arity)).
case(taken) :-
    refused(write(+int), [], permission_error(modify, static_procedure, write/1)),
    refused(case(+int), [], permission_error(create, foreign_predicate, case/1)).
