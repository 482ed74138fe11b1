:- use_module(library(clpfd)).

double(X, Y) :- Y #= 2 * X.

after(X, Gap, Y) :- Y in (min(X) + Gap)..sup /\ \ {val(X) * 2}.

near(X, Y) :- X in dom(Y) + 1 \/ (dom(Y) - 1).

/* hornlift build --emit wam
procedure double/2
  b0:
    poll
    x3 = deref x0
    test x3 is int|big else b2
    x5 = eval (2*_0) of x3:int|big
    x6 = deref x1
    test x6 is var else b3
    bind x6, x5
    proceed
  b2:
    x10 = put ['$fd_parts'/2, x1, x3]
    builtin '$fd_linear'(#(#=(0,0,1,-2)), x10) else fail
    proceed
  b3:
    test x6:nonvar is int|big else b4
    compare (_0=:=_1) of x6:int|big, x5:number else fail
    proceed
  b4:
    x9 = put [#=/2, x6, x5]
    builtin '$fd_post'(x9, #0) else fail
    proceed

procedure after/3
  b0:
    poll
    x4 = put ['$fd_parts'/3, x2, x0, x1]
    builtin '$fd_indexical'(#0, x4) else fail
    proceed
  indexical 0(a0: variable, a1: variable, a2: integer)
    t0 = min a1
    t1 = parameter a2
    t2 = add t0, t1
    t3 = sup
    tell_interval a0, t2, t3
    t5 = val a1
    t6 = integer 2
    t7 = multiply t5, t6
    tell_except a0, t7

procedure near/2
  b0:
    poll
    x3 = put ['$fd_parts'/2, x0, x1]
    builtin '$fd_indexical'(#1, x3) else fail
    proceed
  indexical 1(a0: variable, a1: variable)
    r0 = dom a1
    t1 = integer 1
    r2 = shift r0, t1
    r3 = dom a1
    t4 = integer 0
    t5 = subtract t4, t1
    r6 = shift r3, t5
    r7 = union r2, r6
    tell_range a0, r7
*/
