% A million commits of dining philosophers. Each marks its forks as used, so a fork that two held at once
% would lose a mark.
% skip: interp, tiered, gc-stress, executable (too slow, and the same code runs)

:- use_module(library(rose)).
:- initialization(main).

hungry(Left, Right, Meals) + fork(Left, A) + fork(Right, B) <- Meals > 0 | eating(Left, Right, Meals, A, B).
eating(Left, Right, Meals, A, B) <-
    Meals mod 100 =\= 0
  | Fewer is Meals - 1,
    C is A + 1,
    D is B + 1,
    fork(Left, C) + fork(Right, D) + hungry(Left, Right, Fewer).
eating(Left, Right, Meals, A, B) <-
    Meals mod 100 =:= 0
  | maplist(succ, [Fewer, A, B], [Meals, C, D]),
    fork(Left, C) + fork(Right, D) + hungry(Left, Right, Fewer).

seat(Left) <- Right is (Left + 1) mod 5, fork(Left, 0) + hungry(Left, Right, 100000).

main :-
    set_prolog_flag(cpu_count, 4),
    rose(seat(0) + seat(1) + seat(2) + seat(3) + seat(4), Rest),
    msort(Rest, Sorted),
    forall(member(Atom, Sorted), (writeq(Atom), nl)).
