% The solutions of a goal, some at a time.
%
% A batch is batch(Count, First, Last): list cells that outlive backtracking, after one that is a stand-in.

%! findnsols(+Size, ?Template, :Goal, ?List)
%! findnsols(+Size, ?Template, :Goal, ?List, ?Tail)
%  As findall/3,4 for the first Size solutions, and on backtracking for the next. Size may be
%  count(Size), which nb_setarg/3 can change between batches.
findnsols(Size, Template, Goal, List) :-
    findnsols(Size, Template, Goal, List, []).
findnsols(Size, Template, Goal, List, Tail) :-
    (   batch_size(Size, 0)
    ->  List = Tail
    ;   copy_term(Template-Goal, Template1-Goal1),
        Batch = batch(0, [], []),
        batch_empty(Batch),
        batch_fill(Size, Template1, Goal1, Batch),
        arg(2, Batch, [_|Found]),
        batch_empty(Batch),
        append(Found, Tail, List)
    ).

batch_size(Size, Count) :-
    (   nonvar(Size),
        Size = count(Given)
    ->  true
    ;   Given = Size
    ),
    must_be(integer, Given),
    (   Given < 0
    ->  domain_error(not_less_than_zero, Given)
    ;   Count = Given
    ).

batch_empty(Batch) :-
    nb_setarg(1, Batch, 0),
    nb_setarg(2, Batch, [start]),
    arg(2, Batch, First),
    nb_linkarg(3, Batch, First).

batch_fill(Size, Template, Goal, Batch) :-
    call_cleanup(Goal, Finished = true),
    Batch = batch(Count0, _, Last),
    Count is Count0 + 1,
    nb_setarg(1, Batch, Count),
    nb_setarg(2, Last, [Template]),
    arg(2, Last, Next),
    nb_linkarg(3, Batch, Next),
    (   Finished == true
    ->  !
    ;   batch_size(Size, Wanted),
        Count >= Wanted
    ).
batch_fill(_, _, _, _).
