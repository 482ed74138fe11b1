% Pseudo-random numbers that are the same on every system, and fit in 61 bits throughout.

next_random(Seed, Next) :-
    Next is (Seed * 48271) mod 2147483647.

% random_list(+Length, +Seed, +Bound, -Numbers): each number is in 0..Bound-1.
random_list(0, _, _, []) :-
    !.
random_list(Length, Seed, Bound, [Number|Numbers]) :-
    next_random(Seed, Next),
    Number is Next mod Bound,
    Left is Length - 1,
    random_list(Left, Next, Bound, Numbers).

% checksum(+Numbers, -Sum): a digest that depends on the order of Numbers.
checksum(Numbers, Sum) :-
    checksum(Numbers, 0, Sum).

checksum([], Sum, Sum).
checksum([Number|Numbers], Sum0, Sum) :-
    Sum1 is (Sum0 * 31 + Number) mod 1000000007,
    checksum(Numbers, Sum1, Sum).
