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
    x1 = switch x1: list -> b15, var -> b32, other -> fail
  b15:
    x3 = arg 1 of list x1
    x3 = switch x3: #+ -> b16, #- -> b19, var -> b22, other -> fail
  b16:
    x25 = arg 2 of list x1
    unify x2, x25 else fail
    x26 = switch x0: #plus -> b18, var -> b17, other -> fail
  b17:
    bind x26, #plus
    jump b18
  b18:
    proceed
  b19:
    x28 = arg 2 of list x1
    unify x2, x28 else fail
    x29 = switch x0: #minus -> b21, var -> b20, other -> fail
  b20:
    bind x29, #minus
    jump b21
  b21:
    proceed
  b22:
    x31 = mark
    bind x3, #+ trailed
    x32 = arg 2 of list x1
    unify x2, x32 trailed else b26
    x33 = switch x0: #plus -> b24, var -> b23, other -> b26
  b23:
    bind x33, #plus trailed
    jump b24
  b24:
    try b25 from x31
    proceed
  b25: alternative x0 x1 x2
    trust
    jump b27
  b26:
    undo x31
    jump b27
  b27:
    x41 = arg 1 of list x1
    x42 = switch x41: #- -> b29, var -> b28, other -> fail
  b28:
    bind x42, #-
    jump b29
  b29:
    x43 = arg 2 of list x1
    unify x2, x43 else fail
    x44 = switch x0: #minus -> b31, var -> b30, other -> fail
  b30:
    bind x44, #minus
    jump b31
  b31:
    proceed
  b32:
    x18 = mark
    bind x0, #plus trailed
    x19 = switch x1: list -> b33, var -> b36, other -> b39
  b33:
    x20 = arg 1 of list x19
    x21 = switch x20: #+ -> b35, var -> b34, other -> b39
  b34:
    bind x21, #+ trailed
    jump b35
  b35:
    x22 = arg 2 of list x19
    unify x2, x22 trailed else b39
    jump b37
  b36:
    x23 = put [#+, x2]
    bind x19, x23 trailed
    jump b37
  b37:
    try b38 from x18
    proceed
  b38: alternative x0 x1 x2
    trust
    jump b40
  b39:
    undo x18
    jump b40
  b40:
    bind x0, #minus
    x35 = switch x1: list -> b41, var -> b44, other -> fail
  b41:
    x36 = arg 1 of list x35
    x37 = switch x36: #- -> b43, var -> b42, other -> fail
  b42:
    bind x37, #-
    jump b43
  b43:
    x38 = arg 2 of list x35
    unify x2, x38 else fail
    jump b45
  b44:
    x39 = put [#-, x2]
    bind x35, x39
    jump b45
  b45:
    proceed
*/
