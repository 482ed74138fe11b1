% Processes, the environment and dates. Each case that does not succeed is shown.
% env: PATH=/usr/bin:/bin
% env: TZ=CET-1CEST,M3.5.0,M10.5.0/3

:- include(cases).

output(Program, Arguments, Options, Atom) :-
    process_create(Program, Arguments, [stdout(pipe(Out))|Options]),
    read_stream_to_codes(Out, Codes), close(Out), atom_codes(Found, Codes), Found == Atom.

case(no_shell) :- output(path(printf), ['%s|', 'a b', '$HOME; *', 1, [x, file(y)]], [], 'a b|$HOME; *|1|xy|').
case(missing) :- raises(process_create(path(no_such), [], []), existence_error(source_sink, path(no_such))).
case(status) :-
    raises(process_create(path(false), [], []), process_error(_, exit(1))),
    shell('exit 3', 3), shell(true), \+ shell(false), shell('kill -9 $$', 137).
case(kill) :-
    process_create(path(sleep), [100], [process(P)]), process_wait(P, timeout, [timeout(0.01)]), process_kill(P),
    process_wait(P, killed(15)), raises(process_wait(P, _), existence_error(process, P)).
case(close_waits) :-
    open(sorted, write, File), process_create(path(sort), [], [stdin(pipe(In)), stdout(stream(File))]), close(File),
    format(In, 'b.~na.~n', []), close(In), open(sorted, read, S), read(S, a), close(S).
case(shared_pipe) :-
    process_create(path(sh), ['-c', 'echo a. >&2; echo b.'], [stdout(pipe(S)), stderr(pipe(S))]), read(S, a), read(S, b), close(S).
case(flushed_first) :- open(early, write, S), write(S, text), output(path(cat), [early], [], text), close(S).
case(directory) :- output(path(pwd), [], [cwd(/)], '/\n'), raises(process_create(path(pwd), [], [cwd(no)]), existence_error(directory, no)).
case(environment) :-
    setenv(one, 1), getenv(one, '1'), output(path(printenv), [one, two], [environment([two=2])], '1\n2\n'),
    output(path(env), [], [env([a=b])], 'a=b\n'), unsetenv(one), \+ getenv(one, _), raises(setenv('a=b', c), domain_error(_, _)).
case(dates) :-
    stamp_date_time(0.5, date(1970, 1, 1, 0, 0, 0.5, 0, 'UTC', -), 'UTC'),
    stamp_date_time(-1, date(1970, 1, 1, 0, 59, 59.0, -3600, -, -), -3600),
    stamp_date_time(1000000000, D, local), D == date(2001, 9, 9, 3, 46, 40.0, -7200, 'CEST', true), date_time_stamp(D, 1.0e9),
    date_time_stamp(date(1999, 13, 1, 0, 0, 0, 0, -, -), 946684800.0), date_time_stamp(date(2000, 1, 1), 946681200.0),
    raises(stamp_date_time(1.0e30, _, 0), representation_error(time)), day_of_the_week(date(2000, 1, 1), 6), date_time_value(hour, D, 3).
case(format_time) :-
    format_time(atom(A), '%FT%T.%3f%:z %Z %a %b %e %j %s %%', 1000000000.25),
    A == '2001-09-09T03:46:40.250+02:00 CEST Sun Sep  9 252 1000000000 %',
    raises(format_time(atom(_), '%Q', 0), domain_error(_, '%Q')).
