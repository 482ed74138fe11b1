#const n = 2.
item(1..n).
