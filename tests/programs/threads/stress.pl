% Threads assert, retract and call at once, while what they call is compiled and dropped again.

:- initialization(main).
:- dynamic((job/1, version/1, counter/1)).

main :-
    assertz(counter(0)),
    assertz(version(0)),
    findall(work(Id), between(1, 4, Id), Goals),
    concurrent(4, Goals, []),
    findall(Job, (taken(Job) ; job(Job)), Jobs),
    length(Jobs, Count),
    sort(Jobs, Distinct),
    length(Distinct, DistinctCount),
    counter(Counter),
    writeln([jobs=Count, distinct=DistinctCount, counter=Counter]).

work(Id) :-
    forall(between(1, 1500, N), step(Id, N)).

% taken/1 is undeclared, so the threads race to make it.
step(Id, N) :-
    atomic_list_concat([job, Id, N], '_', Job),
    assertz(job(Job)),
    (   N mod 20 =:= 0
    ->  forall(retract(job(Other)), assertz(taken(Other)))
    ;   true
    ),
    with_mutex(counter, (retract(counter(Old)), New is Old + 1, assertz(counter(New)))),
    (   N mod 300 =:= 0
    ->  assertz((version(Id-N) :- Id < N)),
        version(Id-N),
        retract((version(Id-N) :- _)),
        \+ version(Id-N)
    ;   version(0)
    ),
    count_down(20).

count_down(0) :- !.
count_down(N) :- M is N - 1, count_down(M).
