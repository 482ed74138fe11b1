% Look-ups by each argument of fact(Id, Name, Code), a table that the harness appends to this text.

% main(+Rows): follows 10,000 rows from Id to Name, from Name to Code, and from Code back to Id.
main(Rows) :-
    look_up(10000, Rows, 0, Sum),
    writeq(checksum(Sum)),
    nl.

look_up(0, _, Sum, Sum) :-
    !.
look_up(Turn, Rows, Sum0, Sum) :-
    Id is Turn * 7919 mod Rows,
    fact(Id, Name, _),
    fact(_, Name, Code),
    fact(Found, _, Code),
    !,
    Sum1 is (Sum0 * 31 + Found + Code) mod 1000000007,
    Left is Turn - 1,
    look_up(Left, Rows, Sum1, Sum).

