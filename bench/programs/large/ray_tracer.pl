% Traces rays through a scene of spheres, with shadows and reflections, and sums the brightness.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- include('../driver.pl').

answer(brightness(Total)) :-
    findall(Sphere, sphere(Sphere), Scene),
    Size = 120,
    aggregate_all(sum(Level), pixel(Scene, Size, Level), Total).

sphere(sphere(v(0.0, -1001.0, 5.0), 1000.0, material(0.6, 0.2))).
sphere(sphere(v(X, Y, Z), 0.6, material(Shade, 0.5))) :-
    between(0, 7, I),
    X is 2.0 * cos(I * pi / 4),
    Y is 0.2 * I - 0.4,
    Z is 6.0 + 2.0 * sin(I * pi / 4),
    Shade is 0.3 + I / 12.0.

light(v(-5.0, 8.0, -2.0)).

pixel(Scene, Size, Level) :-
    between(1, Size, Row),
    between(1, Size, Column),
    X is Column / float(Size) - 0.5,
    Y is 0.5 - Row / float(Size),
    unit(v(X, Y, 1.0), Direction),
    follow(ray(v(0.0, 0.0, 0.0), Direction), Scene, 4, Brightness),
    Level is min(255, truncate(Brightness * 255)).

follow(_, _, 0, 0.0) :- !.
follow(Ray, Scene, Depth, Brightness) :-
    foldl(nearer(Ray), Scene, none, Hit),
    shade(Hit, Ray, Scene, Depth, Brightness).

nearer(Ray, Sphere, Best0, Best) :-
    (   intersect(Ray, Sphere, Distance),
        \+ ( Best0 = hit(Nearest, _), Nearest =< Distance )
    ->  Best = hit(Distance, Sphere)
    ;   Best = Best0
    ).

intersect(ray(Origin, Direction), sphere(Centre, Radius, _), Distance) :-
    minus(Centre, Origin, Offset),
    dot(Offset, Direction, Along),
    dot(Offset, Offset, Square),
    Discriminant is Along * Along - Square + Radius * Radius,
    Discriminant > 0,
    Distance is Along - sqrt(Discriminant),
    Distance > 1.0e-6.

shade(none, ray(_, v(_, Y, _)), _, _, Sky) :-
    Sky is 0.2 + 0.3 * abs(Y).
shade(hit(Distance, sphere(Centre, _, material(Shade, Shine))), ray(Origin, Direction), Scene, Depth, Brightness) :-
    scale(Distance, Direction, Step),
    plus_vector(Origin, Step, Point),
    minus(Point, Centre, Outward),
    unit(Outward, Normal),
    diffuse(Point, Normal, Scene, Diffuse),
    reflect(Direction, Normal, Reflected),
    Deeper is Depth - 1,
    follow(ray(Point, Reflected), Scene, Deeper, Mirror),
    Brightness is Shade * Diffuse * (1 - Shine) + Shine * Mirror.

diffuse(Point, Normal, Scene, Diffuse) :-
    light(Light),
    minus(Light, Point, Offset),
    unit(Offset, ToLight),
    (   member(Sphere, Scene),
        intersect(ray(Point, ToLight), Sphere, _)
    ->  Diffuse = 0.1
    ;   dot(Normal, ToLight, Cosine),
        Diffuse is max(0.1, Cosine)
    ).

reflect(Direction, Normal, Reflected) :-
    dot(Direction, Normal, Cosine),
    scale(2 * Cosine, Normal, Twice),
    minus(Direction, Twice, Reflected).

plus_vector(v(A, B, C), v(D, E, F), v(X, Y, Z)) :- X is A + D, Y is B + E, Z is C + F.
minus(v(A, B, C), v(D, E, F), v(X, Y, Z)) :- X is A - D, Y is B - E, Z is C - F.
scale(K, v(A, B, C), v(X, Y, Z)) :- X is K * A, Y is K * B, Z is K * C.
dot(v(A, B, C), v(D, E, F), Dot) :- Dot is A * D + B * E + C * F.

unit(Vector, Unit) :-
    dot(Vector, Vector, Square),
    Factor is 1 / sqrt(Square),
    scale(Factor, Vector, Unit).
