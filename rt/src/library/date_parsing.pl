%% library(date)
% Reading dates.

%! parse_time(+Text, -Stamp)
%! parse_time(+Text, ?Format, -Stamp)
%  Stamp is the time that Text gives in the Format iso_8601 or rfc_1123. A date alone is in UTC, and a
%  time without a zone is local. Fails for any other text.
parse_time(Text, Stamp) :-
    parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    written_time(Format, Date, Codes, []),
    !,
    date_time_stamp(Date, Stamp).

written_time(iso_8601, date(Year, Month, Day, Hour, Minute, Second, West, -, -)) -->
    written_field(4, 0, 9999, Year),
    written_day(Year, Month, Day),
    (   (   "T"
        ;   " "
        ),
        written_clock(Hour, Minute, Second),
        written_zone(West)
    ;   { [Hour, Minute, Second, West] = [0, 0, 0, 0] }
    ).
written_time(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, West, -, -)) -->
    written_name(['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'], _),
    ", ",
    (   written_field(2, 1, 31, Day)
    ;   written_field(1, 1, 9, Day)
    ),
    " ",
    written_name(['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Month),
    " ",
    written_field(4, 0, 9999, Year),
    " ",
    written_clock(Hour, Minute, Second),
    (   " "
    ;   []
    ),
    written_zone(West).

% Weeks and days of the year come out as days of January, which date_time_stamp/2 carries over.
written_day(_, Month, Day) -->
    written_mark(0'-),
    written_field(2, 1, 12, Month),
    written_mark(0'-),
    written_field(2, 1, 31, Day).
written_day(_, 1, Day) -->
    written_mark(0'-),
    written_field(3, 1, 366, Day).
written_day(_, Month, 1) -->
    "-",
    written_field(2, 1, 12, Month).
written_day(Year, 1, Day) -->
    written_mark(0'-),
    "W",
    written_field(2, 1, 53, Week),
    written_mark(0'-),
    written_field(1, 1, 7, Weekday),
    {   day_of_the_week(date(Year, 1, 4), Fourth),
        Day is 4 - Fourth + 7 * (Week - 1) + Weekday
    }.

written_clock(Hour, Minute, Second) -->
    written_field(2, 0, 24, Hour),
    (   written_mark(0':),
        written_field(2, 0, 59, Minute),
        (   written_mark(0':),
            written_field(2, 0, 60, Whole),
            written_fraction(Fraction),
            { Second is Whole + Fraction }
        ;   { Second = 0 }
        )
    ;   { Minute = 0,
          Second = 0
        }
    ).

written_fraction(Fraction) -->
    (   (   "."
        ;   ","
        ),
        written_digits([Digit|Digits])
    ->  { number_codes(Fraction, [0'0, 0'., Digit|Digits]) }
    ;   { Fraction = 0 }
    ).

written_digits(Digits) -->
    (   [Digit],
        { between(0'0, 0'9, Digit) }
    ->  { Digits = [Digit|Rest] },
        written_digits(Rest)
    ;   { Digits = [] }
    ).

written_zone(0) -->
    written_name(['Z', 'GMT', 'UTC'], _).
written_zone(West) -->
    (   "+",
        { Sign = -1 }
    ;   "-",
        { Sign = 1 }
    ),
    written_field(2, 0, 24, Hours),
    (   written_mark(0':),
        written_field(2, 0, 59, Minutes)
    ;   { Minutes = 0 }
    ),
    { West is Sign * (3600 * Hours + 60 * Minutes) }.
written_zone(_) -->
    [].

written_mark(Code) -->
    (   [Code]
    ->  []
    ;   []
    ).

written_name(Names, Position, Codes, Rest) :-
    nth1(Position, Names, Name),
    atom_codes(Name, Front),
    append(Front, Rest, Codes).

written_field(Width, Low, High, Value, Codes, Rest) :-
    length(Digits, Width),
    append(Digits, Rest, Codes),
    written_digits(_, Digits, []),
    number_codes(Value, Digits),
    between(Low, High, Value).
