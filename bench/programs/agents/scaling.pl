% How much faster coarse-grained agents run on two cores than on one. Run it on idle cores:
%
%     hornlift run bench/programs/agents/scaling.pl
%
% In the farm, 24 agents each count the solutions of one problem. In the pipeline, two agents work on
% each item of a stream, one after the other.

:- use_module(library(agents)).
:- initialization(main).
:- agent([farm/2, count/2, add/3, stage/2]).

farm([], Total) :- true : (Total = 0) -> true ; true.
farm([Size|Sizes], Total) :- true : true -> true ; count(Size, One) & farm(Sizes, Rest) & add(One, Rest, Total).

count(Size, Count) :- true : true -> solutions(Size, Count) ; true.

add(A, B, Sum) :- (integer(A), integer(B)) : true -> Sum is A + B ; true.

stage([], Out) :- true : (Out = []) -> true ; true.
stage([Size-Sum|Items], Out) :-
    (integer(Sum)) : (Out = [Size-Next|More]) ->
    solutions(Size, Count), Next is Sum + Count ;
    stage(Items, More).

main :-
    findall(11, between(1, 24, _), Sizes),
    compare_cores(farm, farm(Sizes, 64320)),
    findall(11-0, between(1, 30, _), Items),
    findall(11-5360, between(1, 30, _), Results),
    compare_cores(pipeline, stage(Items, Middle) & stage(Middle, Results)).

compare_cores(Name, Tail) :-
    solutions(9, _),
    best_seconds(1, Tail, One),
    best_seconds(2, Tail, Two),
    Ratio is One / Two,
    format('~w: one core ~3f s, two cores ~3f s, ratio ~2f~n', [Name, One, Two, Ratio]).

best_seconds(Cores, Tail, Best) :-
    set_prolog_flag(cpu_count, Cores),
    findall(Seconds, ( between(1, 3, _), seconds(Tail, Seconds) ), [A, B, C]),
    Best is min(A, min(B, C)).

seconds(Tail, Seconds) :-
    get_time(Start),
    agents(Tail),
    get_time(End),
    Seconds is End - Start.

solutions(Size, Count) :-
    numlist(1, Size, Columns),
    aggregate_all(count, queens(Columns, []), Count).

queens([], _).
queens([Column|Columns], Placed) :-
    select(Queen, [Column|Columns], Rest),
    is_safe(Placed, Queen, 1),
    queens(Rest, [Queen|Placed]).

is_safe([], _, _).
is_safe([Other|Placed], Queen, Distance) :-
    abs(Other - Queen) =\= Distance,
    Further is Distance + 1,
    is_safe(Placed, Queen, Further).
