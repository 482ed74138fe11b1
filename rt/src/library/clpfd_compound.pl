%% library(clpfd)
%% no_autoload
% The constraints that are made of others.

:- op(740, yfx, #\/).
:- op(450, xfx, ..).

%! chain(+Variables, +Relation)
%  Each of Variables is in Relation to the next: #=, #<, #=<, #> or #>=.
chain(Variables, Relation) :-
    compound_integers(Variables),
    must_be(nonvar, Relation),
    (   memberchk(Relation, [#=, #<, #=<, #>, #>=])
    ->  compound_chain(Variables, Relation)
    ;   throw(error(domain_error(chain_relation, Relation), context(chain/2, _)))
    ).

compound_chain([], _).
compound_chain([Left|Rest], Relation) :-
    (   Rest = [Right|_]
    ->  Goal =.. [Relation, Left, Right],
        '$fd_post'(Goal, 0)
    ;   true
    ),
    compound_chain(Rest, Relation).

compound_integers(Terms) :-
    '$fd_global'(ins(Terms, inf..sup)).

%! zcompare(?Order, ?Left, ?Right)
%  As compare/3 for integers, whichever of the three are known.
zcompare(Order, Left, Right) :-
    (   integer(Left),
        integer(Right)
    ->  compare(Found, Left, Right),
        Order = Found
    ;   compound_integers([Left, Right]),
        (   nonvar(Order)
        ->  compound_ordered(Order, Left, Right)
        ;   Goal = system:compound_compare(Order, Left, Right),
            '$fd_new_propagator'(Order, Goal, zcompare(Order, Left, Right), Propagator),
            '$fd_watch'(Left, Propagator),
            '$fd_watch'(Right, Propagator),
            freeze(Order, clpfd:zcompare(Order, Left, Right)),
            compound_compare(Order, Left, Right)
        )
    ).

compound_ordered(<, Left, Right) :-
    '$fd_post'(Left #< Right, 0).
compound_ordered(=, Left, Right) :-
    '$fd_post'(Left #= Right, 0).
compound_ordered(>, Left, Right) :-
    '$fd_post'(Left #> Right, 0).

compound_compare(Order, Left, Right) :-
    (   nonvar(Order)
    ->  true
    ;   Left == Right
    ->  Order = (=)
    ;   compound_below(Left, Right)
    ->  Order = (<)
    ;   compound_below(Right, Left)
    ->  Order = (>)
    ;   true
    ).

compound_below(Left, Right) :-
    fd_sup(Left, Max),
    fd_inf(Right, Min),
    integer(Max),
    integer(Min),
    Max < Min.

%! global_cardinality(+Variables, +Pairs, +Options)
%  As global_cardinality/2. With cost(Cost, Matrix), Cost is the sum over the variables of the entry
%  in that variable's row and its key's column. consistency(value) is accepted.
global_cardinality(Variables, Pairs, Options) :-
    must_be(list, Options),
    global_cardinality(Variables, Pairs),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        pairs_keys(Pairs, Keys),
        compound_costs(Variables, Matrix, Keys, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

compound_costs([], [], _, []).
compound_costs([Variable|Variables], [Row|Rows], Keys, [Cost|Costs]) :-
    transpose([Keys, Row], Prices),
    tuples_in([[Variable, Cost]], Prices),
    compound_costs(Variables, Rows, Keys, Costs).

%! cumulative(+Tasks)
%  As cumulative/2 with a limit of 1.
cumulative(Tasks) :-
    '$fd_global'(cumulative(Tasks, 1)).

%! cumulative(+Tasks, +Options)
%  Each task(Start, Duration, End, Use, Name) has Start + Duration = End, and the tasks that run at
%  any one time use at most Limit, for the option limit(Limit).
cumulative(Tasks, Options) :-
    must_be(list, Options),
    (   Options == []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  true
    ;   throw(error(domain_error(cumulative_options_empty_or_limit, Options), context(cumulative/2, _)))
    ),
    '$fd_global'(cumulative(Tasks, Limit)).

%! serialized(+Starts, +Durations)
%  No two of the tasks with these starts and durations overlap.
serialized(Starts, Durations) :-
    compound_integers(Starts),
    must_be(list(integer), Durations),
    '$fd_global'(ins(Durations, 0..sup)),
    pairs_keys_values(Tasks, Starts, Durations),
    compound_pairwise(Tasks).

compound_pairwise([]).
compound_pairwise([First|Others]) :-
    compound_apart_from(Others, First),
    compound_pairwise(Others).

compound_apart_from([], _).
compound_apart_from([Other|Others], First) :-
    compound_apart(First, Other),
    compound_apart_from(Others, First).

compound_apart(A-LengthA, B-LengthB) :-
    '$fd_post'(A + LengthA #=< B #\/ B + LengthB #=< A, 0).
compound_apart(box(LeftA, RightA, TopA, BottomA, SolidA), box(LeftB, RightB, TopB, BottomB, SolidB)) :-
    Beside = (RightA #=< LeftB #\/ RightB #=< LeftA),
    Above = (BottomA #=< TopB #\/ BottomB #=< TopA),
    (   SolidA-SolidB == true-true
    ->  '$fd_post'(Beside #\/ Above, 0)
    ;   compound_starts_within(LeftA, RightA, LeftB, RightB, Across),
        compound_starts_within(TopA, BottomA, TopB, BottomB, Down),
        '$fd_post'((Across #==> Above) #/\ (Down #==> Beside), 0)
    ).

% A side of no length counts as overlapping only where it starts within the other.
compound_starts_within(FromA, ToA, FromB, ToB, (FromA #=< FromB #/\ FromB #< ToA) #\/ (FromB #=< FromA #/\ FromA #< ToB)).

%! disjoint2(+Rectangles)
%  No two of the rectangles overlap. Each is a compound Name(X, Width, Y, Height).
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    compound_boxes(Rectangles, Boxes),
    compound_pairwise(Boxes).

compound_boxes([], []).
compound_boxes([Rectangle|Rectangles], [box(X, Right, Y, Bottom, Solid)|Boxes]) :-
    must_be(nonvar, Rectangle),
    (   Rectangle =.. [_, X, Width, Y, Height]
    ->  compound_integers([X, Width, Y, Height])
    ;   throw(error(domain_error(rectangle, Rectangle), context(disjoint2/1, _)))
    ),
    compound_end(X, Width, Right),
    compound_end(Y, Height, Bottom),
    (   compound_below(0, Width),
        compound_below(0, Height)
    ->  Solid = true
    ;   Solid = false
    ),
    compound_boxes(Rectangles, Boxes).

compound_end(Start, Length, End) :-
    (   integer(Length)
    ->  End = Start + Length
    ;   '$fd_post'(Start + Length #= End, 0)
    ).

%! transpose(+Rows, ?Columns)
%  Columns are those of a matrix, given as a list of lists of one length.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  compound_columns(First, Rows, Columns)
    ;   Columns = []
    ).

compound_columns([], Rows, []) :-
    \+ memberchk([_|_], Rows).
compound_columns([_|Count], Rows, [Column|Columns]) :-
    compound_heads(Rows, Column, Rests),
    compound_columns(Count, Rests, Columns).

compound_heads([], [], []).
compound_heads([[Head|Rest]|Rows], [Head|Heads], [Rest|Rests]) :-
    compound_heads(Rows, Heads, Rests).
