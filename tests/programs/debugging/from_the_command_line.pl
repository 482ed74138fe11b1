% options: -g "trace, main"
main :- step(X), writeln(X).

step(X) :- inner(X).

inner(done).
