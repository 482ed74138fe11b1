% Finds the hours at which people can meet. main.c has the diaries, and the solver `bounds`.
:- require([working_hours/3]).
:- select_clp_solver(bounds).

%! window(+People, -Earliest, -Latest)
%  All the people can start an hour's meeting at any time from Earliest to Latest.
window(People, Earliest, Latest) :-
    maplist(is_present(Start), People),
    clp_type(Start, _, [Earliest, Latest]).

is_present(Start, Person) :-
    working_hours(Person, From, To),
    Last is To - 1,
    clp_constraint([Start >= From, Start =< Last]).
