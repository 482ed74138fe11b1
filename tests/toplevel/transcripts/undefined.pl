:- table p/0, q/0, r/1.
p :- tnot(q).
q :- tnot(p).
r(1).
r(2) :- p.
