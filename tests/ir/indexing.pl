% Selection looks at the second argument, and at the first element of a list.
token(plus, [+|Rest], Rest).
token(minus, [-|Rest], Rest).

/* hornlift build -O0 --emit wam
procedure token/3
  b0:
    poll
    x0 = switch x0: #plus -> b2, #minus -> b8, var -> b14, other -> fail
  b2:
    x6 = switch x1: list -> b3, var -> b6, other -> fail
  b3:
    x7 = arg 1 of list x6
    x8 = switch x7: #+ -> b5, var -> b4, other -> fail
  b4:
    bind x8, #+
    jump b5
  b5:
    x9 = arg 2 of list x6
    unify x2, x9 else fail
    jump b7
  b6:
    x10 = put [#+, x2]
    bind x6, x10
    jump b7
  b7:
    proceed
  b8:
    x12 = switch x1: list -> b9, var -> b12, other -> fail
  b9:
    x13 = arg 1 of list x12
    x14 = switch x13: #- -> b11, var -> b10, other -> fail
  b10:
    bind x14, #-
    jump b11
  b11:
    x15 = arg 2 of list x12
    unify x2, x15 else fail
    jump b13
  b12:
    x16 = put [#-, x2]
    bind x12, x16
    jump b13
  b13:
    proceed
  b14:
    x1 = switch x1: list -> b15, var -> b26, other -> fail
  b15:
    x3 = arg 1 of list x1
    x3 = switch x3: #+ -> b16, #- -> b19, var -> b22, other -> fail
  b16:
    x21 = arg 2 of list x1
    unify x2, x21 else fail
    x22 = switch x0: #plus -> b18, var -> b17, other -> fail
  b17:
    bind x22, #plus
    jump b18
  b18:
    proceed
  b19:
    x24 = arg 2 of list x1
    unify x2, x24 else fail
    x25 = switch x0: #minus -> b21, var -> b20, other -> fail
  b20:
    bind x25, #minus
    jump b21
  b21:
    proceed
  b22:
    x27 = mark
    bind x3, #+ trailed
    x28 = arg 2 of list x1
    unify_slowly x2, x28 trailed else b23
    unify_slowly #plus, x0 trailed else b23
    try b24 from x27
    proceed
  b23:
    undo x27
    jump b25
  b24: alternative x0 x1 x2
    trust
    jump b25
  b25:
    x32 = arg 1 of list x1
    unify_slowly #-, x32 else fail
    x33 = arg 2 of list x1
    unify_slowly x2, x33 else fail
    unify_slowly #minus, x0 else fail
    proceed
  b26:
    x18 = mark
    bind x0, #plus trailed
    x19 = put [#+, x2]
    unify_slowly x19:list, x1 trailed else b27
    try b28 from x18
    proceed
  b27:
    undo x18
    jump b29
  b28: alternative x0 x1 x2
    trust
    jump b29
  b29:
    bind x0, #minus
    x30 = put [#-, x2]
    unify_slowly x30:list, x1 else fail
    proceed
*/
