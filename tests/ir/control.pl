% A condition of tests is a jump, and only a call in a condition needs a choice point.
:- dynamic(known/1).
classify(X, Class) :-
    (   integer(X) -> Class = integer
    ;   known(X) -> Class = known
    ;   Class = other
    ).

/* hornlift build -O0 --emit wam
procedure classify/2
  b0:
    poll
    x3 = deref x0
    test x3 is int|big else b4
    x5 = switch x1: #integer -> b3, var -> b2, other -> fail
  b2:
    bind x5, #integer
    jump b3
  b3:
    proceed
  b4:
    x6 = level
    try b8
    allocate 2
    y0 = x1
    y1 = x6
    call known(x3) then b5
  b5: return frame(y0, y1)
    x8 = y1
    cut x8
    x9 = y0
    x10 = switch x9: #known -> b7, var -> b6, other -> fail
  b6:
    bind x10, #known
    jump b7
  b7:
    deallocate
    proceed
  b8: alternative x1
    trust
    x11 = switch x1: #other -> b10, var -> b9, other -> fail
  b9:
    bind x11, #other
    jump b10
  b10:
    proceed
*/
