ok(1).
call(a, b.
list([a, b).
extra(a)).
tail([a|b, c]).
empty().
trailing(a, ).
ok(2).
last(a,
