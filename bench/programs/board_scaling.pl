% What a get by first argument costs with 1,000 and with 1,000,000 terms on a board, on any back end:
%
%     hornlift run bench/programs/board_scaling.pl
%     hornlift run --board unix:/tmp/board bench/programs/board_scaling.pl -- 20000
%
% The argument is the number of gets for each figure, which is the median of rounds of 1,000. Each
% term is told again, which is not timed.

:- initialization(main).

main :-
    current_prolog_flag(argv, [_|Arguments]),
    (   Arguments = [Text]
    ->  atom_number(Text, Gets)
    ;   Gets = 1000000
    ),
    costs(1000, Gets, Few),
    costs(1000000, Gets, Many),
    maplist(report, Few, Many).

report(Keys-Few, Keys-Many) :-
    Ratio is Many / Few,
    format('~w: ~0f ns with 1,000 terms, ~0f ns with 1,000,000, ratio ~2f~n', [Keys, Few, Many, Ratio]).

% Keys from all over a large board add the cost of cache misses to that of the look-up.
costs(Size, Gets, ['the same 1,000 keys'-Same, 'keys from the whole board'-All]) :-
    forall(between(1, Size, Key), tellt(scaling, item(Key, payload))),
    Rounds is max(1, Gets // 1000),
    findall(Seconds, ( between(1, Rounds, _), round(Size, 0, Seconds) ), SameTimes),
    findall(Seconds, ( between(1, Rounds, Round), round(Size, Round, Seconds) ), AllTimes),
    maplist(median_cost, [SameTimes, AllTimes], [Same, All]),
    forall(between(1, Size, _), gett(scaling, _)).

% In nanoseconds for one get.
median_cost(Times, Cost) :-
    msort(Times, Sorted),
    length(Times, Count),
    Middle is Count // 2,
    nth0(Middle, Sorted, Seconds),
    Cost is Seconds * 1.0e6.

% The factor is prime to the size, so the keys of a round all differ.
round(Size, Round, Seconds) :-
    findall(Key, ( between(1, 1000, N), Key is (1000 * Round + N) * 618031 mod Size + 1 ), Keys),
    get_time(Start),
    get_each(Keys),
    get_time(End),
    Seconds is End - Start,
    forall(member(Key, Keys), tellt(scaling, item(Key, payload))).

get_each([]).
get_each([Key|Keys]) :-
    gett(scaling, item(Key, _)),
    get_each(Keys).
