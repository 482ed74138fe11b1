dialect(swi).
greet :- write('hello), nl.
ok('one').
lines("two
lines").
point(_{x: 1}).
field(P) :- write(P.x).
short('\u12').
ok(two).
