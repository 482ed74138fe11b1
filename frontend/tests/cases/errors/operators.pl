a :- b c.
first(1)
second(2).
spaced (1).
Capital(1).
a :- X = \+ b.
a :- 1 = 2 = 3.
f(a :- b).
a :- X = - .
a :- 1 <= 2.
a :- X=-1.
a.b.
point(_{x: 1}).
ok.
unfinished :- true
