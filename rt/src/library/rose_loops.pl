% Turns a clause that replaces one atom by another of its kind, and puts all others back, into a loop.
%
% While the new atom fits the same head, the clause is applied again at once, with the same partners.
% The store sees those commits as one. A limit on their number keeps the other atoms moving.

%! '$rose_loop'(+Atom, +Partners, +Guard, +Code, +Context, -Repeats, -Looping, -Clause)
%  Looping is Code with a call of Clause, which repeats the commit up to Repeats times. Context is
%  Step-Earlier. It fails unless the Earlier rules can be tested in the loop, to keep their precedence.
'$rose_loop'(Atom, Partners, Guard, Code, Step-Earlier, Repeats, Looping, (Head :- Body)) :-
    rose_split_code(Code, Work, Goals, Owed),
    rose_without(Partners, Goals, [Next]),
    functor(Atom, Name, Arity),
    functor(Next, Name, Arity),
    '$rose_is_light'(Guard),
    copy_term(Earlier, Rules),
    rose_precedence(Rules, Name/Arity, Current, Tests),
    flag('$rose_name', Count, Count + 1),
    atomic_list_concat([Step, '_loop_', Count], Loop),
    Kept =.. [kept|Partners],
    Start =.. [Loop, Next, Kept, Repeats, Last],
    Head =.. [Loop, Current, Same, Left, Last],
    Again =.. [Loop, Next, Same, Fewer, Last],
    append(Partners, [Last], Spawned),
    Looping = ((Work -> true), Start, '$rose_spawn'(Spawned, Owed)),
    Body = (   Left > 0,
               Tests,
               Current = Atom,
               Same = Kept,
               (Guard -> true)
           ->  (Work -> true),
               Fewer is Left - 1,
               Again
           ;   Last = Current
           ).

rose_split_code('$rose_spawn'(Goals, Owed), true, Goals, Owed).
rose_split_code((Goal, Code), (Goal, Work), Goals, Owed) :-
    rose_split_code(Code, Work, Goals, Owed).

rose_without([], Goals, Goals).
rose_without([Partner|Partners], Goals, Rest) :-
    select(Goal, Goals, Others),
    Goal == Partner,
    !,
    rose_without(Partners, Others, Rest).

rose_precedence([], _, _, true).
rose_precedence([Rule|Rules], Name/Arity, Current, Tests) :-
    (   Rule = rule(Heads, Guard, _, _),
        member(Head, Heads),
        functor(Head, Name, Arity)
    ->  Heads = [_],
        '$rose_is_light'(Guard),
        Tests = (\+ (Current = Head, Guard), More)
    ;   Tests = More
    ),
    rose_precedence(Rules, Name/Arity, Current, More).
