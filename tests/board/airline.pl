% One of three programs that sell the seats of the same two flights. The argument is 0, 1 or 2.

:- use_module(library(rose)).
:- initialization(main).

% No seat is sold before all three have come.
ready(0) + ready(1) + ready(2) <- flight(0, 50) + flight(1, 500).

agencies(N) <- N > 100 | true.
agencies(N) <- N =< 100 | Next is N + 3, agency(N) + agencies(Next).
agency(N) <- Flight is N mod 2, Seats is 1 + N mod 3, request(N, Flight, Seats).

request(N, Flight, Seats) + flight(Flight, Free) <-
    reserve(Seats, Free, Given, Left),
    sold(N, Flight, Given) + flight(Flight, Left).

reserve(Seats, Free, Given, Left) :-
    Given is min(Seats, Free),
    Left is Free - Given.

main :-
    current_prolog_flag(argv, [_, Text]),
    atom_number(Text, Number),
    First is Number + 1,
    rose(agencies(First) + ready(Number), Rest, [board(airline), until(flight(_, _))]),
    findall(N, member(sold(N, _, _), Rest), Served),
    msort(Served, Sorted),
    numlist(1, 100, Sorted),
    forall(between(0, 1, Flight),
           (   aggregate_all(sum(Seats), member(sold(_, Flight, Seats), Rest), Sold),
               findall(Free, member(flight(Flight, Free), Rest), [Free]),
               format("flight ~d: ~d sold, ~d free~n", [Flight, Sold, Free])
           )).
