% How the time to solve a mortgage grows with its length, for each choice of unknowns:
%
%     hornlift run bench/programs/mortgage_scaling.pl

:- use_module(library(clpr)).
:- initialization(main).

mortgage(Principal, Months, _, Balance, _) :-
    { Months = 0, Balance = Principal }.
mortgage(Principal, Months, Rate, Balance, Payment) :-
    { Months >= 1, Owed = Principal * (1 + Rate) - Payment, Left = Months - 1 },
    mortgage(Owed, Left, Rate, Balance, Payment).

question(balance, Months, mortgage(120000, Months, 0.01, _, 1200)).
question(payment, Months, mortgage(120000, Months, 0.01, 0, _)).
question(principal, Months, mortgage(_, Months, 0.01, 0, 1200)).
question(relation, Months, mortgage(_, Months, 0.01, 0, _)).

main :-
    forall(question(Name, _, _), report(Name)).

report(Name) :-
    maplist(microseconds(Name), [120, 120, 1200, 12000], [_, Short, Middle, Long]),
    format('~w~t~10|~1f, ~1f and ~1f us for 120, 1200 and 12000 months: ratios ~1f and ~1f~n',
           [Name, Short, Middle, Long, Middle / Short, Long / Middle]).

microseconds(Name, Months, Time) :-
    question(Name, Months, Goal),
    Count is 2400000 // Months,
    Start is cputime,
    forall(between(1, Count, _), once(Goal)),
    Time is (cputime - Start) * 1.0e6 / Count.
