% The cost of a call to C, in nanoseconds of CPU time for each turn of a loop.
%
%     hornlift run bench/programs/foreign_calls.pl [-- CALLS]

:- foreign(labs(+long, [-long])).
:- foreign(cos(+double, [-double])).
:- foreign(strlen(+string, [-size_t])).
:- foreign(strchr(+string, +char, [-string])).

:- initialization(main, main).

empty(0, Sum, Sum) :- !.
empty(N, Sum0, Sum) :-
    Sum1 is Sum0 + N,
    M is N - 1,
    empty(M, Sum1, Sum).

integers(0, Sum, Sum) :- !.
integers(N, Sum0, Sum) :-
    labs(N, Size),
    Sum1 is Sum0 + Size,
    M is N - 1,
    integers(M, Sum1, Sum).

cosines(0, Sum, Sum) :- !.
cosines(N, Sum0, Sum) :-
    X is N * 1.0e-8,
    cos(X, Y),
    Sum1 is Sum0 + Y,
    M is N - 1,
    cosines(M, Sum1, Sum).

own_cosines(0, Sum, Sum) :- !.
own_cosines(N, Sum0, Sum) :-
    Sum1 is Sum0 + cos(N * 1.0e-8),
    M is N - 1,
    own_cosines(M, Sum1, Sum).

lengths(0, Sum, Sum) :- !.
lengths(N, Sum0, Sum) :-
    strlen('a few words', Length),
    Sum1 is Sum0 + Length,
    M is N - 1,
    lengths(M, Sum1, Sum).

searches(0) :- !.
searches(N) :-
    strchr('a few words', w, _),
    M is N - 1,
    searches(M).

loop('no call', N) :- empty(N, 0, _).
loop('labs: an integer', N) :- integers(N, 0, _).
loop('cos: a float', N) :- cosines(N, 0.0, _).
loop('cos, by is/2', N) :- own_cosines(N, 0.0, _).
loop('strlen: text in', N) :- lengths(N, 0, _).
loop('strchr: text in and out', N) :- searches(N).

main :-
    (   current_prolog_flag(argv, [_, Text])
    ->  atom_number(Text, Calls)
    ;   Calls = 20000000
    ),
    forall(loop(Name, 0), report(Name, Calls)).

report(Name, Calls) :-
    Start is cputime,
    once(loop(Name, Calls)),
    End is cputime,
    Each is (End - Start) * 1.0e9 / Calls,
    format("~w~t~26|~t~1f~8+ ns~n", [Name, Each]).
