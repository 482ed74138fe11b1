% Writing dates and taking them apart.

%! format_time(+Output, +Format, +Time)
%! format_time(+Output, +Format, +Time, +Locale)
%  Writes a stamp or a date term to what format/3 takes, with the directives of strftime, %f for the
%  fraction of a second and %:z. The only Locale is posix.
format_time(Output, Format, Time) :-
    '$format_time'(Format, Time, Text),
    format(Output, '~w', [Text]).
format_time(Output, Format, Time, Locale) :-
    must_be(oneof([posix]), Locale),
    format_time(Output, Format, Time).

%! date_time_value(?Key, +Date, ?Value)
%  Value is a part of a date/9 or date/3: year, month, day, hour, minute, second, utc_offset,
%  time_zone, daylight_saving, date or time.
date_time_value(Key, Date, Value) :-
    must_be(compound, Date),
    (   nonvar(Key)
    ->  once(date_part(Key, Date, Value))
    ;   date_part(Key, Date, Value)
    ).

date_part(Key, Date, Value) :-
    nth1(Position, [year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving], Key),
    arg(Position, Date, Value),
    Value \== (-).
date_part(date, Date, date(Year, Month, Day)) :-
    Date =.. [date, Year, Month, Day|_].
date_part(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%! day_of_the_week(+Date, ?Number)
%  Number is 1 if date(Year, Month, Day) is a Monday, and so on to 7.
day_of_the_week(date(Year, Month, Day), Number) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Number is (floor(Stamp / 86400) + 3) mod 7 + 1.

%! date(?Date)
%  Date is today's date(Year, Month, Day).
date(date(Year, Month, Day)) :-
    get_time(Now),
    stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

%! day_of_the_year(+Date, ?Number)
%  Number is 1 if date(Year, Month, Day) is the first of January, and so on.
day_of_the_year(date(Year, Month, Day), Number) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    date_time_stamp(date(Year, 1, 1, 0, 0, 0, 0, -, -), Start),
    Number is round((Stamp - Start) / 86400) + 1.
