% A new variable is returned in a register, or bound without tests.
main :- double([1, 2], Doubled), last_of(Doubled, Last), write(Last).
double([], []).
double([X|Xs], [Y|Ys]) :- Y is 2 * X, double(Xs, Ys).
last_of([X], X) :- !.
last_of([_|Xs], X) :- last_of(Xs, X).

/* hornlift build --emit wam
procedure double/2
  b0:
    poll
    x0 = switch x0: #[] -> b2, list -> b5, var -> b9, other -> fail
  b2:
    x7 = switch x1: #[] -> b4, var -> b3, other -> fail
  b3:
    bind x7, #[]
    jump b4
  b4:
    proceed
  b5:
    x9 = arg 1 of list x0
    x10 = arg 2 of list x0
    x11 = switch x1: list -> b6, var -> b7, other -> fail
  b6:
    x12 = arg 1 of list x11
    x13 = arg 2 of list x11
    x17 = x12
    x18 = x13
    jump b8
  b7:
    x16 = put [new x14, new x15]
    bind x11, x16
    x17 = x14
    x18 = x15
    jump b8
  b8:
    x35 = x9
    x36 = x10
    x37 = x17
    x38 = x18
    jump b16
  b9:
    x1 = switch x1: #[] -> b10, list -> b11, var -> b12, other -> fail
  b10:
    bind x0, #[]
    proceed
  b11:
    x21 = arg 1 of list x1
    x22 = arg 2 of list x1
    x25 = put [new x23, new x24]
    bind x0, x25
    x35 = x23
    x36 = x24
    x37 = x21
    x38 = x22
    jump b16
  b12:
    x27 = mark
    bind x0, #[] trailed
    unify_slowly #[], x1 trailed else b13
    try b14 from x27
    proceed
  b13:
    undo x27
    jump b15
  b14: alternative x0 x1
    trust
    jump b15
  b15:
    x31 = put [new x29, new x30]
    bind x0, x31
    x34 = put [new x32, new x33]
    unify_slowly x34:list, x1 else fail
    x35 = x29
    x36 = x30
    x37 = x32
    x38 = x33
    jump b16
  b16:
    x39 = deref x35
    x40 = eval (2*_0) of x39
    unify x37, x40:number else fail
    loop (x36, x38)

procedure last_of/2
  b0:
    poll
    x0 = switch x0: list -> b2, var -> b6, other -> fail
  b2:
    x5 = mark
    x6 = arg 1 of list x0
    unify x1, x6 trailed else b5
    x7 = arg 2 of list x0
    x8 = switch x7: #[] -> b4, var -> b3, other -> b5
  b3:
    bind x8, #[]
    jump b4
  b4:
    proceed
  b5:
    undo x5
    x14 = arg 2 of list x0
    loop (x14, x1)
  b6:
    x11 = put [x1, #[]]
    bind x0, x11
    proceed

procedure main/0
  b0:
    poll
    x1 = new_variable
    allocate 1
    y0 = x1
    call double[?-](#([1,2]), x1) then b2
  b2: return frame(y0)
    x2 = y0
    call last_of[?>](x2) then b3
  b3: return x3 frame()
    poll
    builtin write(x3) else fail
    deallocate
    proceed

procedure double/2[?-]
  b0:
    poll
    x0 = switch x0: #[] -> b4, list -> b2, var -> b3, other -> fail
  b2:
    x6 = arg 1 of list x0
    x7 = arg 2 of list x0
    x14 = x6
    x15 = x7
    jump b6
  b3:
    x9 = mark
    bind x0, #[] trailed
    try b5 from x9
    jump b4
  b4:
    bind_fresh x1, #[]
    proceed
  b5: alternative x0 x1
    trust
    x13 = put [new x11, new x12]
    bind x0, x13
    x14 = x11
    x15 = x12
    jump b6
  b6:
    x16 = deref x14
    x17 = eval (2*_0) of x16
    x19 = put [x17, new x18]
    bind_fresh x1, x19
    loop (x15, x18)

procedure last_of/2[?>]
  b0:
    poll
    x0 = switch x0: list -> b2, var -> b6, other -> fail
  b2:
    x5 = arg 1 of list x0
    x6 = arg 2 of list x0
    x7 = switch x6: #[] -> b4, var -> b3, other -> b5
  b3:
    bind x7, #[]
    jump b4
  b4:
    proceed (x5)
  b5:
    x14 = arg 2 of list x0
    loop (x14)
  b6:
    x11 = put [new x10, #[]]
    bind x0, x11
    proceed (x10)
*/
