% Every option of a test, with a test that passes and one that does not.
% options: --stack-limit 16m
:- use_module(library(plunit)).
:- initialization(main).

main :-
    run_tests(good),
    run_tests(good:[plain, each]),
    \+ run_tests([bad, unready, off]),
    findall(X, log(X), Log),
    writeq(Log),
    nl.

:- dynamic(log/1).
note(X) :- assertz(log(X)).

:- begin_tests(good, [setup(note(unit_setup)), cleanup(note(unit_cleanup))]).
own(1).
test(plain) :- own(1).
test(compared, X == 1) :- own(X).
test(both, [true(X > 0), true(X < 2)]) :- own(X).
test(all, all(X == [b, a])) :- member(X, [b, a]).
test(set, set(X == [a, b])) :- member(X, [b, a, b]).
test(fails, fail) :- own(2).
test(throws, throws(ball(_))) :- throw(ball(1)).
test(error, error(instantiation_error)) :- atom_length(_, _).
test(many, nondet) :- member(_, [a, b]).
test(untidy) :- member(_, [a, b]).
test(each, [forall(member(X-Y, [1-2, 2-3])), true(Z == Y)]) :- succ(X, Z).
test(around, [setup(X = 7), cleanup(note(X))]) :- X == 7.
test(finite, [sto(finite_trees), fail]) :- same(X, f(X)).
test(checked, [occurs_check(error), error(occurs_check(_, _))]) :- same(X, f(X)).
test(unmet, condition(fail)) :- fail.
test(later, blocked(reason)) :- fail.
test(known, fixme(reason)) :- fail.
same(X, X).
:- end_tests(good).

:- begin_tests(bad).
own(2).
grow(X) :- grow(s(X)), own(X).
spin :- catch((repeat, fail), _, true), spin.
test(plain) :- own(1).
test(compared, X == 1) :- own(X).
test(all, all(X == [a])) :- member(X, [a, b]).
test(fails, fail) :- own(2).
test(throws, throws(ball(1))) :- throw(ball(_)).
test(quiet, error(_)) :- true.
test(each, forall(member(X, [2, 3]))) :- own(X).
test(asserts) :- catch(assertion(own(3)), _, true).
test(setup, [setup(fail), cleanup(note(wrong))]) :- true.
test(cleans, cleanup(note(after_failure))) :- fail.
test(halts) :- halt(3).
test(hangs, timeout(0.2)) :- spin.
test(cyclic, X == a) :- X = f(X, X).
test(misspelt, nodet) :- true.
test(runaway, error(resource_error(_))) :- grow(0).
:- end_tests(bad).

:- begin_tests(unready, [setup(throw(no_data))]).
test(one) :- true.
:- end_tests(unready).

:- begin_tests(off, [condition(fail)]).
test(one) :- fail.
:- end_tests(off).
