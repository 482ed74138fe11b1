dialect(swi).
['\e\s\u00e9\U0001F600', 'a\c
     b', '\x41', 'raw	tab'].
[1_000_000, 1 000, 1e3, 1E-2, 16'ff, 36'Z, 1.0Inf, -1.0Inf, 1.5NaN].
[0'', 0''', 0'\s].
[- 7, -7].
f(a :- b, c -> d ; e).
[X = -, - = Y, * + *, Z = \+ a].
"two.
lines".
a := $b.
