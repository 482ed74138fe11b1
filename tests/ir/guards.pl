% With small integers, opposite guards need no choice point.
sign(N, negative) :- N < 0.
sign(N, other) :- N >= 0.

/* hornlift build -O0 --emit wam
procedure sign/2
  b0:
    poll
    x1 = switch x1: #negative -> b2, #other -> b3, var -> b4, other -> fail
  b2:
    x3 = deref x0
    compare (_0<0) of x3 else fail
    proceed
  b3:
    x5 = deref x0
    compare (_0>=0) of x5 else fail
    proceed
  b4:
    x0 = deref x0
    test x0 is int else b5
    compare_ints x0 < #0 else b9
    bind x1, #negative
    proceed
  b5:
    x7 = mark
    bind x1, #negative trailed
    x8 = deref x0
    compare (_0<0) of x8 else b6
    try b7 from x7
    proceed
  b6:
    undo x7
    jump b8
  b7: alternative x0 x1
    trust
    jump b8
  b8:
    bind x1, #other
    x12 = deref x0
    compare (_0>=0) of x12 else fail
    proceed
  b9:
    bind x1, #other
    proceed
*/
