% The examples by which Brogi, Ciampolini, Lamma and Mello present ROSE.

:- use_module(library(rose)).
:- initialization(main).

a(X) + b(Y) <- left(X) + right(Y).

outcomes :-
    findall(Sorted,
            (   permutation([a(1), a(2), b(3)], [P, Q, R]),
                rose(P + Q + R, Rest),
                msort(Rest, Sorted)
            ),
            All),
    sort(All, Outcomes),
    forall(member(Outcome, Outcomes), (writeq(Outcome), nl)).

above(X) + below(Y) <- X > Y | true.

guards :-
    rose(above(3) + below(1), Applied),
    rose(above(1) + below(1), Refused),
    writeq(Applied-Refused),
    nl.

c(K) + d(K) <- e(K) + f(_).
e(X) + f(Y) <- one(X), two(Y).

one(1).
two(2).

output_variables :-
    rose(c(Z) + d(1)),
    rose(c(Y) + d(_)),
    writeq(Z-Y),
    nl.

consumer(X) + event(X) <- true.
producer(X) <- X = 42 | event(X).

events :-
    rose(consumer(X) + producer(_)),
    writeq(X),
    nl.

agency(Name, Turn) <- Turn > 0 | wish(Name, Turn, Wish), request(Name-Turn, Wish).
agency(_, 0) <- true.
answer(Name-Turn, Answer) <- Next is Turn - 1, receipt(Answer) + agency(Name, Next).

request(From, ask(Flight)) + flight(Flight, Free) <- answer(From, free(Free)) + flight(Flight, Free).
request(From, reserve(Flight, Seats)) + flight(Flight, Free) <-
    reserve(Seats, Free, Given, Left),
    answer(From, sold(Flight, Given)) + flight(Flight, Left).

wish(Name, Turn, Wish) :-
    Flight is (Name + Turn) mod 2,
    Seats is 1 + Name mod 3,
    (   Turn =:= 2
    ->  Wish = ask(Flight)
    ;   Wish = reserve(Flight, Seats)
    ).

reserve(Seats, Free, Given, Left) :-
    Given is min(Seats, Free),
    Left is Free - Given.

agencies(0) <- true.
agencies(N) <- N > 0 | M is N - 1, agency(N, 3) + agencies(M).

airline :-
    set_prolog_flag(cpu_count, 4),
    rose(agencies(100) + flight(0, 100) + flight(1, 500), Rest),
    aggregate_all(count, member(receipt(_), Rest), Answers),
    format("~d answers~n", [Answers]),
    forall(between(0, 1, Flight),
           (   aggregate_all(sum(Seats), member(receipt(sold(Flight, Seats)), Rest), Sold),
               findall(Free, member(flight(Flight, Free), Rest), [Free]),
               format("flight ~d: ~d sold, ~d free~n", [Flight, Sold, Free])
           )).

main :-
    outcomes,
    guards,
    output_variables,
    events,
    airline.
