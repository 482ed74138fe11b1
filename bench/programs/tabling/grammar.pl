% A left-recursive grammar of arithmetic, which evaluates a list of about 1,200 tokens.

:- include('../driver.pl').
:- include('../random.pl').
:- table sum//1, product//1, factor//1.

sum(Value) --> sum(Left), [+], product(Right), { Value is (Left + Right) mod 1000003 }.
sum(Value) --> sum(Left), [-], product(Right), { Value is (Left - Right) mod 1000003 }.
sum(Value) --> product(Value).

product(Value) --> product(Left), [*], factor(Right), { Value is Left * Right mod 1000003 }.
product(Value) --> factor(Value).

factor(Value) --> [Value], { integer(Value) }.
factor(Value) --> ['('], sum(Value), [')'].

tokens([]) --> [1].
tokens([A, B, C|Numbers]) -->
    { Choice is C mod 3, nth0(Choice, [+, -, *], Operator) },
    ['(', A, Operator, B, ')', *, C, +],
    tokens(Numbers).

answer(Value) :-
    abolish_all_tables,
    random_list(450, 5, 1000, Numbers),
    phrase(tokens(Numbers), Tokens),
    phrase(sum(Value), Tokens).
