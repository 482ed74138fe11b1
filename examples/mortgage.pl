% One relation between a loan, its term and its payments, asked in three directions.

:- use_module(library(clpr)).
:- initialization(main).

% mortgage(?Principal, ?Months, ?Rate, ?Balance, ?Payment): Balance is still owed after Months.
mortgage(Principal, Months, _, Balance, _) :-
    { Months = 0, Balance = Principal }.
mortgage(Principal, Months, Rate, Balance, Payment) :-
    { Months >= 1, Owed = Principal * (1 + Rate) - Payment, Left = Months - 1 },
    mortgage(Owed, Left, Rate, Balance, Payment).

main :-
    mortgage(120000, 120, 0.01, 0, Payment),
    format("120000 costs ~2f a month~n", [Payment]),
    mortgage(Principal, 120, 0.01, 0, Payment),
    format("~2f a month pays off ~2f~n", [Payment, Principal]),
    mortgage(Any, 120, 0.01, 0, Its),
    dump([Any, Its], [principal, payment], [principal = Factor * payment]),
    format("principal = ~4f * payment~n", [Factor]).
