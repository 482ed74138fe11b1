small(X, new(X)).
