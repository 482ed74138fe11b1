% options: --dialect swi
% Predicates that SWI-Prolog's libraries and older programs call.
:- initialization(main).

show(Goal) :-
    (   catch(Goal, error(Error, _), true)
    ->  (   var(Error)
        ->  \+ \+ ( numbervars(Goal, 0, _), writeq(Goal) )
        ;   writeq(Error)
        )
    ;   write(no)
    ),
    nl.

blocks(Text, First-Tail, Second-End) :-
    open_string(Text, In),
    fill_buffer(In),
    read_pending_codes(In, First, Tail),
    fill_buffer(In),
    read_pending_codes(In, Second, End).

add(Counter, N) :-
    arg(1, Counter, Old),
    New is Old + N,
    setarg(1, Counter, New).

total(Total) :-
    functor(Counter, counter, 2),
    setarg(1, Counter, 0),
    foreach(between(1, 4, N), add(Counter, N)),
    arg(1, Counter, Total).

cyclic_goal :-
    Ring = [N|Ring],
    foreach(member(N, [1, 2]), nonvar(Ring)).

partly(Keys, Pairs) :-
    list_to_rbtree([a-1, c-3], Tree),
    rb_partial_map(Tree, Keys, succ, New),
    rb_visit(New, Pairs).

main :-
    show(msort([f(x), a, "s", 1], _)),
    show(blocks("ab", _, _)),
    show(total(_)),
    show(cyclic_goal),
    show(foreach(member(X, [1, 2]), memberchk(f(X, Y), [f(1, a), f(2, a), f(2, Y)]))),
    forall(member(Keys, [[a, c], [c, a], [b]]), show(partly(Keys, _))),
    show((set_flag(k, 4), get_flag(k, _))),
    show(concat_atom([a, 1], _)),
    show(concat_atom(_, -, 'a-b')),
    show(sformat(_, "~a.", [x])),
    show(substring("hello", 2, 3, _)),
    show(merge([1, 3], [1, 2], _)),
    show(sublist(integer, [a, 1], _)),
    forall(member(Text, [ '2024-02-29', '20240229T1200+0130', '2024-060', '2021-W01-1', '2024-02',
                          '2024-02-29 12:00:01.5Z', 'Thu, 29 Feb 2024 12:00:00 GMT', '2024-13-01', soon
                        ]),
           show(parse_time(Text, _, _))),
    show(day_of_the_year(date(2024, 3, 1), _)),
    print_message_lines(user_output, '> ', [one, nl, two, nl]).
