empty --> [].
greeting --> [hello], name.
word --> "ab".
steadfast(X) --> [X], !, { check(X) }.
middle --> a, !, { b }, c.
choice --> a ; b | c.
condition(X) --> ( { X > 0 } -> a ; b *-> c ; [] ).
negation --> \+ a, b.
last_negation --> a, \+ b.
nested --> (a, b), c.
meta(G, X) --> G, call(G, X).
peek(X), [X] --> [X].
m:qualified(G) --> n:(a, [b]), n:G.
X --> a.
1 --> a.
[a] --> b.
bad --> a, 1.
partial --> [a|_].
improper --> [a|b].
pushback, a --> b.
double_quotes(string).
text --> "ab", "".
