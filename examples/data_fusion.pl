% Data fusion with agents: each level turns a stream of readings into one of hypotheses.
%
%     radar --plots--> plot_filter --speeds-----> speed_expert -----+
%       |                  +--------altitudes---> altitude_expert --+--> judge
%       +----echoes--> echo_filter --sections---> size_expert ------+

:- use_module(library(agents)).
:- initialization(main).
:- agent([radar/3, plot_filter/3, echo_filter/2, speed_expert/2, altitude_expert/2, size_expert/2, judge/4]).

main :-
    agents(radar(1, Plots, Echoes) &
           plot_filter(Plots, Speeds, Altitudes) &
           echo_filter(Echoes, Sections) &
           speed_expert(Speeds, BySpeed) &
           altitude_expert(Altitudes, ByAltitude) &
           size_expert(Sections, BySize) &
           judge(1, BySpeed, ByAltitude, BySize)).

radar(Sweep, Plots, Echoes) :-
    (Sweep =< 5) : (Plots = [Plot|MorePlots], Echoes = [Echo|MoreEchoes]) ->
    sweep(Sweep, Plot, Echo), Next is Sweep + 1 ;
    radar(Next, MorePlots, MoreEchoes).
radar(Sweep, Plots, Echoes) :-
    (Sweep > 5) : (Plots = [], Echoes = []) -> true ; true.

plot_filter(Plots, Speeds, Altitudes) :-
    (Plots = [Plot|More], ground(Plot)) : (Speeds = [Speed|MoreSpeeds], Altitudes = [Altitude|MoreAltitudes]) ->
    pairs_keys_values(Plot, Distances, Heights), median(Distances, Speed), median(Heights, Altitude) ;
    plot_filter(More, MoreSpeeds, MoreAltitudes).
plot_filter([], Speeds, Altitudes) :-
    true : (Speeds = [], Altitudes = []) -> true ; true.

echo_filter(Echoes, Sections) :-
    (Echoes = [Echo|More], ground(Echo)) : (Sections = [Section|MoreSections]) ->
    median(Echo, Section) ;
    echo_filter(More, MoreSections).
echo_filter([], Sections) :-
    true : (Sections = []) -> true ; true.

% The speed selects the knowledge to search.
speed_expert(Speeds, Guesses) :-
    (Speeds = [Speed|More], Speed =< 40) : (Guesses = [Kinds|MoreGuesses]) ->
    findall(Kind, slow(Kind, Speed), Kinds) ;
    speed_expert(More, MoreGuesses).
speed_expert(Speeds, Guesses) :-
    (Speeds = [Speed|More], Speed > 40) : (Guesses = [Kinds|MoreGuesses]) ->
    findall(Kind, fast(Kind, Speed), Kinds) ;
    speed_expert(More, MoreGuesses).
speed_expert([], Guesses) :-
    true : (Guesses = []) -> true ; true.

altitude_expert(Altitudes, Guesses) :-
    (Altitudes = [Altitude|More], number(Altitude)) : (Guesses = [Kinds|MoreGuesses]) ->
    findall(Kind, ( ceiling(Kind, Ceiling), Altitude =< Ceiling ), Kinds) ;
    altitude_expert(More, MoreGuesses).
altitude_expert([], Guesses) :-
    true : (Guesses = []) -> true ; true.

size_expert(Sections, Guesses) :-
    (Sections = [Section|More], number(Section)) : (Guesses = [Kinds|MoreGuesses]) ->
    findall(Kind, ( section(Kind, Least, Most), between(Least, Most, Section) ), Kinds) ;
    size_expert(More, MoreGuesses).
size_expert([], Guesses) :-
    true : (Guesses = []) -> true ; true.

judge(Sweep, [A|As], [B|Bs], [C|Cs]) :-
    (ground(A-B-C)) : true ->
    report(Sweep, A, B, C), Next is Sweep + 1 ;
    judge(Next, As, Bs, Cs).
judge(_, [], [], []).

% The rest is ordinary Prolog.

report(Sweep, A, B, C) :-
    (   member(Kind, A),
        memberchk(Kind, B),
        memberchk(Kind, C)
    ->  true
    ;   Kind = unknown
    ),
    format("sweep ~d: ~w~n", [Sweep, Kind]).

median(Readings, Median) :-
    msort(Readings, [_, Median, _]).

% Three readings of metres per second and altitude, and three of the cross section. Some are wild.
sweep(1, [12-90, 11-95, 700-92], [1, 0, 1]).
sweep(2, [240-10500, 238-20, 243-10400], [60, 64, 2]).
sweep(3, [35-800, 38-790, 36-810], [9, 300, 8]).
sweep(4, [520-14000, 515-14100, 3-13900], [4, 5, 4]).
sweep(5, [9-19000, 8-19100, 9-19050], [70, 71, 69]).

slow(bird, Speed) :-
    Speed =< 25.
slow(helicopter, _).

fast(helicopter, Speed) :-
    Speed =< 90.
fast(airliner, Speed) :-
    between(70, 270, Speed).
fast(fighter, Speed) :-
    Speed >= 70.

ceiling(bird, 3000).
ceiling(helicopter, 6000).
ceiling(airliner, 13000).
ceiling(fighter, 18000).

section(bird, 0, 1).
section(helicopter, 3, 15).
section(fighter, 2, 10).
section(airliner, 30, 100).
