a :- b, c ; d -> e.
8 - 4 - 2 ^ 3 ^ 2 * 5.
[- 7, -(7), - (7), -a, - - 7, 7 - 7, 7 -7, 7 - -7, + 7].
- 7 ^ 2.
\+ (a, b).
\+(a, b).
a = (b, c).
a =(b, c).
f(+, [*|/], (:-), {-}).
(a | b).
lists:append/3.
:- dynamic a/1, b/2.
[X = table, table - 1, dynamic/1, on - table, public].
op(200, xf, !).
- 3 ! + 4 ! .
op(700, xfx, 'is a').
cat 'is a' pet.
op(0, yfx, mod).
mod + mod.
