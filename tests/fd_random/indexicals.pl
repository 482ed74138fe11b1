% Random `X in R` over the whole range language, against brute force.
%
% Whether R is monotone or must wait, X is in R once all its variables are fixed.

:- use_module(library(clpfd)).
:- include(trial).
:- include(clpfd_search).

kind(Kind) :-
    member(Kind, [interval, set, pointwise, range, mutual]).

case(interval, [X in Range]) :-
    operand(number, X),
    interval(2, Range).
case(set, [X in Range]) :-
    operand(number, X),
    set(1, Set),
    pick([Set, \ Set], Range).
case(pointwise, [X in Range]) :-
    operand(number, X),
    pointwise(0, Range).
case(range, [X in Range]) :-
    operand(number, X),
    range(3, Range).
case(mutual, [X in First, Y in Second]) :-
    variable(number, X),
    variable(number, Y),
    range(1, First),
    range(1, Second).

range(Depth, Range) :-
    (   Depth > 0,
        chance(75)
    ->  Below is Depth - 1,
        range(Below, A),
        range(Below, B),
        pointwise(Below, Pointwise),
        pick([A \/ B, A \/ B, A /\ B, \ A, Pointwise], Range)
    ;   pick([interval(1), interval(0), set(0), domain_of, domain_of], Draw),
        call(Draw, Range)
    ).

domain_of(dom(Y)) :-
    operand(number, Y).

interval(Depth, Low..High) :-
    term(Depth, A),
    term(Depth, B),
    pick([A-B, A-B, inf-B, A-sup], Low-High).

set(Depth, {Elements}) :-
    several(1, 3, term(Depth), Terms),
    conjunction(Terms, Elements).

pointwise(Depth, Range) :-
    range(Depth, A),
    term(0, Offset),
    nonzero(Factor),
    % `1..3 + 1` is refused, since it is likely to be a slip for `1..(3 + 1)`.
    (   A = _.._
    ->  Shifted = A \/ A
    ;   Shifted = A
    ),
    pick([Shifted + Offset, Shifted - Offset, A * Factor, A / Factor], Range).

term(Depth, Term) :-
    (   Depth > 0,
        chance(60)
    ->  Below is Depth - 1,
        term(Below, A),
        term(Below, B),
        nonzero(Divisor),
        pick([A + B, A - B, A * B, A * Divisor, '/<'(A, Divisor), '/>'(A, Divisor), min(A, B),
              max(A, B)], Term)
    ;   pick([number, number, small], Sort),
        operand(Sort, Y),
        draw(-3, 3, Number),
        fresh(given, [Number], Parameter),
        pick([min(Y), min(Y), max(Y), max(Y), val(Y), Number, Parameter], Term)
    ).

nonzero(Term) :-
    several(3, 3, pick([-3, -2, -1, 1, 2, 3]), [Number|Others]),
    fresh(given, [Number], Parameter),
    fresh(divisor, [Number|Others], Y),
    pick([Number, Number, Parameter, Parameter, val(Y), min(Y), max(Y)], Term).

united(Interval, Domain, Domain \/ Interval).

holds(X in Range) :-
    \+ \+ within(Range, X).

within(Low..High, X) :-
    ( Low == inf -> true ; value(Low, Least), Least =< X ),
    ( High == sup -> true ; value(High, Greatest), X =< Greatest ).
within({Elements}, X) :-
    (   Elements = (First, Rest)
    ->  ( value(First, X) ; within({Rest}, X) )
    ;   value(Elements, X)
    ).
within(dom(X), X).
within(A \/ B, X) :- ( holds(X in A) ; holds(X in B) ).
within(A /\ B, X) :- holds(X in A), holds(X in B).
within(\ A, X) :- \+ holds(X in A).
within(A + Term, X) :- value(Term, Offset), Y is X - Offset, holds(Y in A).
within(A - Term, X) :- value(Term, Offset), Y is X + Offset, holds(Y in A).
within(A * Term, X) :- value(Term, Factor), X mod Factor =:= 0, Y is X // Factor, holds(Y in A).
within(A / Term, X) :-
    value(Term, Divisor),
    between(-3, 3, Remainder),
    Y is X * Divisor + Remainder,
    Y div Divisor =:= X,
    holds(Y in A).

value(Term, Value) :-
    plain(Term, Expression),
    Value is Expression.

plain(Number, Number) :- integer(Number).
plain(min(Y), Y).
plain(max(Y), Y).
plain(val(Y), Y).
plain(min(A, B), min(X, Y)) :- plain(A, X), plain(B, Y).
plain(max(A, B), max(X, Y)) :- plain(A, X), plain(B, Y).
plain(A + B, X + Y) :- plain(A, X), plain(B, Y).
plain(A - B, X - Y) :- plain(A, X), plain(B, Y).
plain(A * B, X * Y) :- plain(A, X), plain(B, Y).
plain('/<'(A, B), X div Y) :- plain(A, X), plain(B, Y).
plain('/>'(A, B), -(-X div Y)) :- plain(A, X), plain(B, Y).
