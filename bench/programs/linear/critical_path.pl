% The shortest schedule of 80 tasks, each after up to three earlier ones, and the float of each task.

:- include('../driver.pl').
:- include('../random.pl').

answer([Length, Critical, Digest]) :-
    random_list(320, 11, 1000, Numbers),
    tasks(Numbers, End, [], Tasks),
    minimize(End),
    Length is round(End),
    maplist(float_of, Tasks, Floats),
    include(==(0), Floats, Zeros),
    length(Zeros, Critical),
    checksum(Floats, Digest).

tasks([], _, Tasks, Tasks).
tasks([Number, A, B, C|Numbers], End, Earlier, Tasks) :-
    Duration is 1 + Number mod 20,
    { Start >= 0, End >= Start + Duration },
    maplist(after(Earlier, Start), [A, B, C]),
    tasks(Numbers, End, [Start-Duration|Earlier], Tasks).

after(Earlier, Start, Number) :-
    Distance is Number mod 12,
    (   nth0(Distance, Earlier, Before-Duration)
    ->  { Start >= Before + Duration }
    ;   true
    ).

float_of(Start-_, Float) :-
    inf(Start, Earliest),
    sup(Start, Latest),
    Float is round(Latest - Earliest).
