% Goals that are stored while tracing are traced once when they run.
% options: -g "leash(none), trace, main"
main :-
    at_halt(writeln(bye)),
    notrace,
    copy_of_frozen(Goal),
    trace,
    Goal.

copy_of_frozen(Goal) :-
    trace,
    freeze(X, writeln(woken)),
    notrace,
    frozen(X, freeze(_, Goal)).
