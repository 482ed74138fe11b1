% Constants are folded and like terms collected. A new variable is solved for while compiling.
:- use_module(library(clpr)).

step(Sum, Rate, Owed) :-
    { 2 * (Sum + 3) - Sum >= 10 / 4, Next = Sum * (1 + Rate) - 100, Slack > Next, Owed = Slack / 2 }.

/* hornlift build -O0 --emit wam
procedure step/3
  b0:
    poll
    x4 = deref x0
    initpf 3.5
    addpf_val_+ x4
    solve_ge0 in clpr else fail
    x5 = deref x4
    x6 = deref x1
    initpf -100.0
    initpf_0
    addpf_val_+ x5
    initpf 1.0
    addpf_val_+ x6
    mult 1.0
    solve_no_fail_eq x7 in clpr else fail
    x8 = new_variable
    initpf_0
    addpf_val_- x7:number|var
    solve_no_fail_gt_+ x8:var in clpr else fail
    x9 = deref x8
    x10 = deref x2
    initpf_0
    addpf_val 0.5, x9
    get_lpf x10 in clpr else fail
    proceed
*/
