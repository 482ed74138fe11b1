% exit: 1
% build: fails
a(X) :- X = (b := c).
big(1_000).
point(_{x: 1}).
