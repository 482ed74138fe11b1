%% library(solution_sequences)
% Limiting, ordering and grouping the solutions of a goal.

%! call_nth(:Goal, ?Nth)
%  Goal has this as its Nth solution, counting from 1.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered_solution(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   numbered_solution(Goal, Nth)
    ->  true
    ).

numbered_solution(Goal, Number) :-
    functor(State, count, 1),
    nb_setarg(1, State, 0),
    call(Goal),
    arg(1, State, Before),
    Count is Before + 1,
    nb_setarg(1, State, Count),
    Number = Count.

%! limit(+Count, :Goal)
%  Gives at most Count solutions of Goal; Count may be infinite.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered_solution(Goal, Number),
        (   Number >= Count
        ->  !
        ;   true
        )
    ).

%! offset(+Count, :Goal)
%  Gives the solutions of Goal after the first Count.
offset(Count, Goal) :-
    (   Count < 0
    ->  domain_error(not_less_than_zero, Count)
    ;   numbered_solution(Goal, Number),
        Number > Count
    ).

%! distinct(:Goal)
%! distinct(?Witness, :Goal)
%  Gives the solutions of Goal in which Witness, or else Goal, is no variant of an earlier one.
distinct(Goal) :-
    distinct(Goal, Goal).
distinct(Witness, Goal) :-
    reduced(Witness, Goal, [size_limit(inf)]).

%! reduced(:Goal)
%! reduced(?Witness, :Goal, +Options)
%  As distinct/2, but forgets what it has seen after each size_limit(Count) solutions, by default 10000.
reduced(Goal) :-
    reduced(Goal, Goal, []).
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    term_variables(Witness, Variables),
    functor(Seen, seen, 2),
    seen_reset(Seen, 16),
    call(Goal),
    copy_term_nat(Variables, Key),
    seen_add(Seen, Key),
    (   arg(1, Seen, Count),
        Count > Limit
    ->  seen_reset(Seen, 16)
    ;   true
    ).

% seen(Count, Buckets) is a hash table of variants that outlives backtracking.
seen_reset(Seen, Size) :-
    findall([], between(1, Size, _), Empty),
    Buckets =.. [buckets|Empty],
    nb_setarg(1, Seen, 0),
    nb_setarg(2, Seen, Buckets).

seen_add(Seen, Key) :-
    copy_term(Key, Numbered),
    numbervars(Numbered, 0, _),
    term_hash(Numbered, Hash),
    Seen = seen(Count, Buckets),
    functor(Buckets, _, Size),
    Place is Hash mod Size + 1,
    arg(Place, Buckets, Bucket),
    \+ ( member(Old, Bucket),
         Old =@= Key
       ),
    nb_setarg(Place, Buckets, [Key|Bucket]),
    Larger is Count + 1,
    nb_setarg(1, Seen, Larger),
    (   Larger > Size
    ->  Buckets =.. [_|Lists],
        Wider is 4 * Size,
        seen_reset(Seen, Wider),
        forall(( member(List, Lists), member(Moved, List) ), seen_add(Seen, Moved))
    ;   true
    ).

%! order_by(+Orders, :Goal)
%  Gives the solutions of Goal sorted by a list of asc(Term) and desc(Term).
order_by(Orders, Goal) :-
    must_be(list, Orders),
    (   Orders == []
    ->  domain_error(non_empty_list, Orders)
    ;   maplist(system:order_by_key, Orders, Keys, Directions)
    ),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    order_by_columns(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

order_by_key(Order, Key, Direction) :-
    must_be(nonvar, Order),
    (   Order = asc(Key)
    ->  Direction = (@=<)
    ;   Order = desc(Key)
    ->  Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the first key goes last.
order_by_columns([], _, Rows, Rows).
order_by_columns([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    order_by_columns(Directions, Next, Rows, Partly),
    sort(Column, Direction, Partly, Sorted).

%! group_by(?By, ?Template, :Goal, ?Bag)
%  As bagof/3, with only the variables of By free.
group_by(By, Template, Goal, Bag) :-
    term_variables(By-Template, Named),
    term_variables(Named-Goal, All),
    append(Named, Others, All),
    bagof(Template, Others^Goal, Bag).
