% How ROSE scales with the atoms that wait, with the length of a stream and with cores. Run it on idle cores:
%
%     hornlift run bench/programs/rose_scaling.pl

:- use_module(library(rose)).
:- initialization(main).

% Each visit replaces one of the first Count cells, far from the last. With visits to all of many cells,
% most of the time goes to cache misses.
cells(0, Count, Visits) <- visit(1, Count, Visits).
cells(Key, Count, Visits) <- Key > 0 | Next is Key - 1, cell(Key, 0) + cells(Next, Count, Visits).
visit(Key, Count, Left) + cell(Key, Old) <-
    Left > 0
  | New is Old + 1,
    Next is (Key + 7918) mod Count + 1,
    Fewer is Left - 1,
    cell(Key, New) + visit(Next, Count, Fewer).

source(0) <- true.
source(N) <- N > 0 | M is N - 1, reading(N) + source(M).
reading(N) <- Square is N * N, square(Square).
square(X) + total(Sum) <- New is Sum + X, total(New).

job(N) <- fibonacci(N, _).

fibonacci(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1,
        B is N - 2,
        fibonacci(A, FA),
        fibonacci(B, FB),
        F is FA + FB
    ).

main :-
    forall(member(Count, [100000, 1000000]), stream(Count)),
    forall(member(Count, [10000, 100000]), commit_cost(Count, 1000)),
    forall(member(Count, [10000, 100000]), commit_cost(Count, Count)),
    jobs(1, _),
    jobs(1, One),
    jobs(2, Two),
    Ratio is One / Two,
    format("one thread ~3f s, two threads ~3f s, ratio ~2f~n", [One, Two, Ratio]).

stream(Count) :-
    rose(source(Count) + total(0), [total(_)]),
    read_file_to_string('/proc/self/status', Status, []),
    split_string(Status, "\n", "", Lines),
    member(Line, Lines),
    split_string(Line, ":", " \t", [Name, Peak]),
    atom_string('VmHWM', Name),
    format("a stream of ~D items: peak memory ~w~n", [Count, Peak]).

commit_cost(Count, Visited) :-
    Visits = 3000000,
    cpu_seconds(rose(cells(Count, Visited, 0), _), Setup),
    cpu_seconds(rose(cells(Count, Visited, Visits), _), Whole),
    Cost is (Whole - Setup) / Visits * 1.0e9,
    format("~D waiting atoms, of which ~D are used: ~0f ns a commit~n", [Count, Visited, Cost]).

cpu_seconds(Goal, Seconds) :-
    statistics(cputime, Start),
    \+ \+ Goal,
    statistics(cputime, End),
    Seconds is End - Start.

jobs(Threads, Seconds) :-
    set_prolog_flag(cpu_count, Threads),
    get_time(Start),
    rose(job(36) + job(36) + job(36) + job(36) + job(36) + job(36) + job(36) + job(36)),
    get_time(End),
    Seconds is End - Start.
