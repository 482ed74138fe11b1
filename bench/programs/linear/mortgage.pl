% A loan over ten years, run forwards, for its payment, for its principal, and with neither known.

:- include('../driver.pl').

mortgage(Principal, Months, _, Balance, _) :-
    { Months = 0, Balance = Principal }.
mortgage(Principal, Months, Rate, Balance, Payment) :-
    { Months >= 1, Owed = Principal * (1 + Rate) - Payment, Left = Months - 1 },
    mortgage(Owed, Left, Rate, Balance, Payment).

answer(Cents) :-
    { Rate = 1 / 100 },
    once(mortgage(120000, 120, Rate, Balance, 1700)),
    once(mortgage(120000, 120, Rate, 0, Payment)),
    once(mortgage(Principal, 120, Rate, 0, 1700)),
    once(mortgage(Loan, 120, Rate, 0, Monthly)),
    { Monthly = 1 },
    maplist(cents, [Balance, Payment, Principal, Loan], Cents).

cents(Amount, Cents) :-
    Cents is round(Amount * 100).
