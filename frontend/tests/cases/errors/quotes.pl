greet :- write('hello), nl.
ok(1).
say :- write('don't'), nl. % one clause is lost
ok(2).
path('C:\dir\file').
escape('\e[0m').
numeric('\x41').
huge('\x110000\').
tab('	').
ok(3).
/* never closed
ok(4).
