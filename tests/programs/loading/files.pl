% Included and loaded files are found beside the file that names them, and goals run in order.

:- initialization((write(main_file), nl)).
:- use_module(library(lists)).
:- ensure_loaded(library(apply)).

colour(red).
:- include(parts/colours).
colour(blue).

:- ensure_loaded('parts/shapes.pl').
:- ensure_loaded(parts/shapes).
:- use_module(parts/quoted).

:- initialization(main).

main :-
    findall(Colour, colour(Colour), Colours),
    shape(Shape),
    greeting(Greeting),
    writeq([Colours, Shape, Greeting, "a", a likes b]),
    nl.
