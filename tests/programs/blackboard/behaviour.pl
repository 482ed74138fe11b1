% What holds on every back end. tests/blackboard runs this on the shared ones.

:- include(cases).
:- include(goals).

% The cases look at the board, not at the warnings about forged terms.
message_hook(_, warning, _).

% Takes all that is left on a board.
drain(Board, Terms) :-
    (   try_gett(Board, Term)
    ->  Terms = [Term|More],
        drain(Board, More)
    ;   Terms = []
    ).

leaves(Terms) :-
    drain(main, Found),
    Found =@= Terms.

tell_all(Terms) :-
    forall(member(Term, Terms), tellt(Term)).

later(Goal, Thread) :-
    thread_create((sleep(0.05), Goal), Thread).

% Waits until a process that has nothing more to do is no longer listed.
ended(Goal) :-
    between(1, 2000, _),
    (   try_readp(Goal)
    ->  sleep(0.01),
        fail
    ;   !
    ).

nested(0, leaf) :- !.
nested(N, f(Term)) :- M is N - 1, nested(M, Term).

random_term(Term) :-
    random_member(First, [_, 1, 2, 2.0, a, g(_), g(1), g(2), [X|X], [1|_], g(g(X))]),
    random_member(Second, [_, X, 1, b]),
    random_member(Term, [p(First, Second), p(First, Second), q(First), [First|Second], r, 7]).

% Tells and gets at random, on a board and in a list.
random_operations(0, Terms, Terms) :- !.
random_operations(Count, Terms0, Terms) :-
    random_term(Term),
    random_between(1, 20, Choice),
    (   Choice =< 11
    ->  tellt(random, Term),
        append(Terms0, [Term], Terms1)
    ;   ( Choice == 20 -> true ; Pattern = Term ),
        copy_term(Pattern, Expected),
        (   select(Expected, Terms0, Terms1)
        ->  try_gett(random, Pattern),
            Pattern =@= Expected
        ;   \+ try_gett(random, Pattern),
            Terms1 = Terms0
        )
    ),
    Left is Count - 1,
    random_operations(Left, Terms1, Terms).

case(oldest_first) :-
    tell_all([n(2), m(9), n(1), n(3)]),
    gett(n(A)), readt(n(B)), gett(n(C)),
    [A, B, C] == [2, 1, 1],
    leaves([m(9), n(3)]).
case(equal_terms_are_separate) :-
    tell_all([a, a]),
    gett(a),
    leaves([a]).
case(telling_is_not_undone) :-
    \+ ( tellt(kept), fail ),
    leaves([kept]).
case(one_answer) :-
    tell_all([n(1), n(2)]),
    findall(N, gett(n(N)), [1]),
    leaves([n(2)]).
case(unification) :-
    tell_all([p(1, 2), p(3, 3), p(X, f(X))]),
    gett(p(Y, Y)), Y == 3,
    gett(p(7, Z)), Z == f(7),
    var(X),
    leaves([p(1, 2)]).
case(terms_are_copied) :-
    tellt(v(X, X, _)),
    X = 1,
    readt(v(A, B, C)), var(A), A == B, A \== C,
    readt(v(2, D, _)), D == 2,
    leaves([v(E, E, _)]).
case(a_failed_match_binds_nothing) :-
    tell_all([t(1, a), t(2, b)]),
    gett(t(N, b)), N == 2,
    leaves([t(1, a)]).
case(open_terms_keep_their_turn) :-
    tell_all([k(g(1), a), k(_, b), k(g(_), c), k(g(1), d), k(g(2), e), k(h, f), k(_, g)]),
    findall(V, on_board(k(g(1), V)), [a, b, c, d, g]),
    findall(V, on_board(k(g(_), V)), [a, b, c, d, e, g]),
    findall(V, on_board(k(h, V)), [b, f, g]),
    findall(V, ( between(1, 9, _), try_gett(k(g(1), V)) ), [a, b, c, d, g]),
    leaves([k(g(2), e), k(h, f)]).
case(random_operations_agree_with_a_list) :-
    set_random(seed(8)),
    random_operations(600, [], Left),
    drain(random, Found),
    Found =@= Left.
case(every_kind_of_term) :-
    Big is 7 ** 80, Small is -(2 ** 60), Third is 1 rdiv 3, atom_string(text, String),
    atom_codes(Odd, [0, 10, 13, 39, 92, 233, 0x1F600]),
    Terms = [ 1, 1.0, -0.5, 1.0e300, Big, Small, Third, String, text, '', [], {}, 'A b', Odd, - 1, -(1), 1 - 2,
              [a, b|c], {x, y}, '$VAR'(1), (a :- b, c), '[]'(x), f(Big), f(1.0), f(1), f(String), f(text) ],
    tell_all(Terms),
    reverse(Terms, Reversed),
    forall(member(Term, Reversed), ( readt(Term), findall(x, on_board(Term), [_|_]) )),
    \+ try_readt(f(1.5)),
    leaves(Terms).
case(large_terms) :-
    numlist(1, 20000, List), nested(5000, Deep),
    tellt(large(List, Deep)),
    gett(large(A, B)), A == List, B == Deep.
case(not_waiting) :-
    \+ try_readt(absent), \+ try_gett(absent),
    tellt(present),
    try_readt(present), try_gett(present), \+ try_gett(present).
case(time_outs) :-
    get_time(Start),
    \+ timed_gett(absent, 0.05), \+ timed_readt(other, absent, 0.05),
    get_time(End), End - Start >= 0.099,
    tellt(present), timed_readt(present, 0), timed_gett(main, present, -1),
    later(tellt(late), Thread), timed_gett(late, 60), thread_join(Thread).
case(waiting) :-
    later(tell_all([w(no, 1), w(yes, 2)]), Thread),
    gett(w(yes, N)), N == 2,
    thread_join(Thread),
    leaves([w(no, 1)]).
case(a_term_wakes_all_readers) :-
    mulog([readt(go(A)), readt(go(B)), readt(go(C)), ( sleep(0.05), tellt(go(1)) )]),
    [A, B, C] == [1, 1, 1],
    leaves([go(1)]).
case(a_term_passes_takers_that_it_does_not_fit) :-
    mulog([ gett(x(k, 1)), ( sleep(0.02), gett(x(k, 2)), tellt(x(k, 1)) ), ( sleep(0.1), tellt(x(k, 2)) ) ]),
    leaves([]).
case(named_boards) :-
    tellt(red, n(1)), tellt('{a} b:*', n(2)), tellt(main, n(3)),
    readt(red, n(1)), \+ try_readt(red, n(2)), gett('{a} b:*', n(2)),
    drain(red, [n(1)]),
    leaves([n(3)]).
case(time_limits_interrupt) :-
    raises(call_with_time_limit(0.05, gett(absent)), time_limit_exceeded),
    tellt(absent),
    leaves([absent]).
case(signals_may_use_the_board) :-
    thread_self(Self),
    later(thread_signal(Self, tellt(signalled)), Thread),
    gett(signalled),
    thread_join(Thread).
case(bad_arguments) :-
    raises(tellt(_), instantiation_error),
    raises(tellt(_, a), instantiation_error),
    raises(gett(f(x), a), type_error(atom, f(x))),
    raises(try_gett('', a), domain_error(board_name, '')),
    raises(timed_gett(a, soon), type_error(_, soon)),
    raises(timed_readt(a, _), instantiation_error),
    raises(( Cycle = f(Cycle), tellt(Cycle) ), representation_error(acyclic_term)),
    raises(with_taken(a, 3), type_error(callable, 3)),
    raises(tellp(_), instantiation_error),
    raises(tellp(3), type_error(callable, 3)),
    raises(getp(3), type_error(callable, 3)),
    raises(mulog(foo), type_error(list, foo)),
    raises(mulog([tellt(ran), _]), instantiation_error),
    raises(tellt(ran) & 3, type_error(callable, 3)),
    raises(board_predicate(foo), type_error(predicate_indicator, foo)),
    raises(board_work([jobs(0)]), type_error(positive_integer, 0)),
    leaves([]).
case(a_bad_url_changes_nothing) :-
    board_url(Before),
    raises(board_connect('ftp://x'), board_error(bad_address)),
    raises(board_connect('unix:no_such_socket'), board_error(unreachable)),
    board_url(Before).

case(lease_success) :-
    tell_all([task(1), task(2)]),
    with_taken(task(N), ( \+ try_readt(task(1)), member(M, [a, b]) )),
    N-M == 1-a,
    leaves([task(2)]).
case(lease_failure) :-
    tellt(task(1)),
    \+ with_taken(task(_), fail),
    leaves([]).
case(lease_error) :-
    tell_all([task(1, _), task(2, x)]),
    raises(with_taken(task(_, bound), throw(oops)), oops),
    leaves([task(2, x), task(1, _)]).
case(lease_of_a_stopped_thread) :-
    tellt(jobs, task(1)),
    thread_create(with_taken(jobs, task(_), ( tellt(holding), sleep(60) )), Thread),
    gett(holding),
    \+ try_readt(jobs, _),
    later(thread_signal(Thread, abort), Stopper),
    gett(jobs, task(1)),
    thread_join(Thread, _), thread_join(Stopper).
case(nested_leases) :-
    tell_all([a, b]),
    raises(with_taken(a, ( with_taken(b, true), throw(oops) )), oops),
    leaves([a]).
case(replacing) :-
    tellt(count(0)),
    replacet(count(A), B is A + 1, [count(B), log(A)]),
    \+ replacet(count(_), fail, [lost]),
    raises(replacet(count(_), true, [lost, _]), instantiation_error),
    raises(replacet(main, count(_), true, lost), type_error(list, lost)),
    leaves([log(0), count(1)]).
case(mutual_exclusion) :-
    tellt(count(0)),
    Goal = forall(between(1, 25, _), replacet(count(A), B is A + 1, [count(B)])),
    mulog([Goal, Goal, Goal, Goal]),
    leaves([count(100)]).

case(constraints_of_the_term) :-
    dif(X, 1), tell_all([v(X), v(1)]),
    gett(v(1)), \+ try_gett(v(1)),
    readt(v(Y)), \+ Y = 1, Y = 2,
    gett(v(3)),
    leaves([]).
case(constraints_of_the_pattern) :-
    tell_all([v(1), v(1), v(1), v(1), v(2), v(3)]),
    dif(X, 1), gett(v(X)), X == 2,
    freeze(Y, Y > 2), with_taken(v(Y), true), Y == 3,
    dif(Z, 1), \+ try_gett(v(Z)), \+ timed_readt(v(Z), 0.02),
    leaves([v(1), v(1), v(1), v(1)]).
case(waiting_for_constraints_to_fit) :-
    later(( dif(X, 1), tellt(v(X)), sleep(0.02), tellt(v(_)) ), Thread),
    gett(v(1)),
    thread_join(Thread),
    \+ try_readt(v(1)), gett(v(2)).
case(constraints_return_with_a_lease) :-
    dif(X, Y), tellt(two(X, Y)),
    raises(with_taken(two(1, _), throw(oops)), oops),
    \+ try_gett(two(Z, Z)),
    replacet(two(A, B), true, [again(B, A)]),
    \+ try_gett(again(W, W)), gett(again(1, 2)).
case(constrained_terms_are_taken_once) :-
    forall(between(1, 30, N), ( dif(X, 0), tellt(c(N, X)) )),
    mulog([ findall(N, ( between(1, 30, _), try_gett(c(N, 1)) ), As),
            findall(N, ( between(1, 30, _), try_gett(c(N, 1)) ), Bs) ]),
    append(As, Bs, All), msort(All, Sorted), numlist(1, 30, Sorted).
case(goals_do_not_travel) :-
    raises(( freeze(X, tellt(ran)), tellt(v(X)) ), domain_error(board_constraint, freeze(_, _))),
    raises(( put_attr(Y, mine, 1), tellp(square(Y)) ), domain_error(board_constraint, _)),
    leaves([]).
case(forged_constraints_are_not_called) :-
    forall(member(Goals, [[tellt(ran)], [dif(a, b), system:tellt(ran)], [_], [_:dif(a, b)], [(dif(a, b), tellt(ran))], junk]),
           tellt(forged, '$constrained'(v(1), Goals))),
    tellt(forged, v(2)),
    gett(forged, v(N)), N == 2,
    \+ try_gett(forged, _),
    leaves([]).

case(parallel) :-
    ( gett(ping(A)), tellt(pong(A)) ) & ( tellt(ping(1)), gett(pong(B)) ) & C = 3,
    [A, B, C] == [1, 1, 3].
case(parallel_goals_agree) :-
    findall(X, member(X, [1, 2, 3, 4]) & ( tellt(once), member(X, [4, 3]) ), [3]),
    \+ ( Y = 1 & Y = 2 ),
    ( P = f(Q) & Q = 1 & R = P ), R == f(1),
    leaves([once]).
case(parallel_constraints) :-
    dif(X, 1), ( member(X, [1, 2]) & dif(Y, X) ),
    X == 2, \+ Y = 2,
    freeze(Z, tellt(thawed)), ( Z = 1 & true ),
    leaves([thawed]).
case(parallel_failure_stops_the_other) :-
    \+ ( guarded(a) & ( gett(began(a)), fail ) ),
    raises(( gett(began(b)), throw(oops) ) & spinner(b), oops),
    leaves([cleaned(a)]).
case(no_goals) :-
    mulog([]).

case(a_process_runs_and_ends) :-
    tellp(square(7)),
    gett(square(7, Square)), Square == 49,
    ended(square(_)).
case(finding_and_stopping) :-
    tellp(server(a)), tellp(server(b)),
    readp(server(Name)), Name == a,
    tellt(ask(b, 4)), gett(reply(b, 8)),
    getp(server(b)), \+ try_readp(server(b)), \+ try_getp(server(b)),
    try_getp(Other), Other == server(a),
    tellt(ask(b, 5)), \+ timed_gett(reply(_, _), 0.05),
    leaves([ask(b, 5)]).
case(stopping_runs_cleanup) :-
    tellp(guarded(c)), gett(began(c)), getp(guarded(_)),
    tellp(spinner(d)), gett(began(d)), getp(spinner(_)),
    leaves([cleaned(c)]).
case(stopping_at_once) :-
    forall(between(1, 10, N), ( tellp(server(N)), getp(server(N)) )),
    \+ try_readp(_).
case(waiting_for_a_process) :-
    later(tellp(server(e)), Thread),
    getp(server(Name)), Name == e,
    thread_join(Thread).
case(more_processes_than_processors) :-
    forall(between(1, 8, N), ( From is 8 - N, To is From + 1, tellp(stage(From, To)) )),
    tellt(token(0, 0)),
    gett(token(8, 8)),
    ended(stage(_, _)).
case(parallel_goals_in_a_process) :-
    tellp(pair), gett(paired(1, 1)), ended(pair).
case(constraints_of_a_process) :-
    dif(X, a), tellp(differs(X)),
    gett(differs(Answer)), Answer == yes,
    ended(differs(_)).
case(a_process_stops_itself) :-
    tellp(self_stopper), gett(cleaned(self)),
    \+ try_readp(self_stopper),
    leaves([]).
case(mulog_stops_the_background) :-
    tellp(server(early)),
    mulog([ ( tellp(server(f)), tellp(parent(g)), tellt(ask(f, 1)), gett(began(g)) ), gett(reply(f, N)) ]),
    N == 2,
    \+ try_readp(_),
    leaves([cleaned(g)]).
case(mulog_stops_it_after_a_fault_too) :-
    \+ mulog([( tellp(server(h)), fail )]),
    raises(mulog([( tellp(server(i)), throw(oops) )]), oops),
    \+ try_readp(_).
case(an_inner_mulog_stops_only_its_own) :-
    mulog([( tellp(server(outer)), mulog([tellp(server(inner))]), \+ try_readp(server(inner)), try_readp(server(outer)) )]),
    \+ try_readp(_).
case(nothing_is_left) :-
    leaves([]),
    once(( between(1, 2000, _), ( on_board('$processes', _) -> sleep(0.01), fail ; true ) )).
