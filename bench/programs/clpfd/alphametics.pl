% Solves sums in which each letter stands for its own digit.

:- use_module(library(clpfd)).
:- include('../driver.pl').

puzzle([saturn, uranus], planets).
puzzle([cross, roads], danger).
puzzle([forty, ten, ten], sixty).
puzzle([earth, air, fire, water], nature).
puzzle([black, green], orange).
puzzle([three, three, two, two, one], eleven).

answer(Totals) :-
    findall(Total, ( puzzle(Words, Result), solve(Words, Result, Total) ), Found),
    msort(Found, Totals).

solve(Words, Result, Total) :-
    atomic_list_concat([Result|Words], Text),
    atom_chars(Text, Chars),
    sort(Chars, Letters),
    pairs_keys_values(Key, Letters, Digits),
    Digits ins 0..9,
    all_different(Digits),
    maplist(value(Key), [Result|Words], [Total|Values]),
    sum(Values, #=, Total),
    labeling([ff], Digits).

value(Key, Word, Value) :-
    atom_chars(Word, [First|Letters]),
    memberchk(First-Digit, Key),
    Digit #\= 0,
    foldl(shift(Key), Letters, Digit, Expression),
    Value #= Expression.

shift(Key, Letter, Expression, Expression * 10 + Digit) :-
    memberchk(Letter-Digit, Key).
