% Tabled calls end where plain ones would loop, and give each answer once.

:- include(cases).

answers(Template, Goal, Expected) :-
    findall(Template, Goal, Found),
    msort(Found, Sorted),
    (   Sorted =@= Expected
    ->  true
    ;   throw(found(Sorted))
    ).

edge(a, b).
edge(b, c).
edge(c, a).
edge(c, d).

:- table left/2, right/2, double/2.
left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
right(X, Y) :- edge(X, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

:- table([even/1, odd/1]).
even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), N is M + 1.

:- table fibonacci/2.
fibonacci(0, 0).
fibonacci(1, 1).
fibonacci(N, F) :-
    N > 1, N1 is N - 1, N2 is N - 2,
    fibonacci(N1, F1), fibonacci(N2, F2),
    F is F1 + F2.

:- table shape/1, same/2.
shape(X) :- shape(X).
shape(f(X, X)).
shape(f(_, _)).
shape(f(Y, Y)).
shape([1.5, 1r3, 123456789012345678901234567890|_]).
shape([1.5, 1r3, 123456789012345678901234567890|_]).
same(X, X).
same(X, Y) :- same(Y, X).

:- table sum//1.
sum(S) --> sum(A), [+], [B], { S is A + B }.
sum(S) --> [S].

:- table once_only/1, early/0.
once_only(X) :- flag(runs, N, N + 1), member(X, [1, 2]).
early.
early :- throw(not_needed).

% The suspended call lies under frames of plain predicates, with results in registers.
:- table deep/1.
deep(0).
deep(N) :- descend(5, N, Depth), Depth =:= 5.
descend(0, N, 0) :- deep(M), M < 3, N is M + 1.
descend(Left, N, Depth) :- Left > 0, Next is Left - 1, descend(Next, N, Below), Depth is Below + 1.

:- table cut/1, guarded/1, soft/1, called/1, caught/1, cleaned/1, frozen/1, lambda/1.
cut(0).
cut(N) :- cut(M), member(Step, [1, 10]), !, M < 3, N is M + Step.
guarded(0).
guarded(N) :- ( guarded(M), member(Step, [1, 10]) -> M < 3, N is M + Step ; fail ).
soft(0).
soft(N) :- ( soft(M), member(Step, [1, 2]) *-> M < 2, N is M + Step, once(member(_, [a, b])) ; fail ).
called(0).
called(N) :- Goal = ( ( called(M), member(Step, [1, 10]) -> M < 3 ; fail ), !, N is M + Step ), call(Goal).
caught(0).
caught(N) :- catch(( caught(M), M < 3, throw(next(M)) ), next(K), N is K + 1).
cleaned(0).
cleaned(N) :- setup_call_cleanup(true, cleaned(M), flag(cleanups, C, C + 1)), M < 3, N is M + 1.
frozen(0).
frozen(N) :- dif(N, 3), freeze(Go, frozen(M)), Go = now, N is M + 1.
lambda(0).
lambda(N) :- maplist([X]>>lambda(X), [A, B]), N is A + B + 1, N < 4.

:- dynamic(stored/1).
:- table stored/1.
stored(0).
stored(N) :- stored(M), member(Step, [1, 1000]), !, M < 150, N is M + Step.

:- table (declared/1) as (dynamic, variant, opaque, private).
:- table closure/3.
:- meta_predicate(closure(2, ?, ?)).
closure(Step, X, Y) :- closure(Step, X, Z), call(Step, Z, Y).
closure(Step, X, Y) :- call(Step, X, Y).

:- table inside/1, collected/1.
inside(List) :- findall(Y, left(a, Y), Found), sort(Found, List).
collected(List) :- findall(X, collected(X), List).

:- dynamic(plain/1).
plain(1).
plain(1).

case(left) :- answers(Y, left(a, Y), [a, b, c, d]).
case(right) :- answers(Y, right(b, Y), [a, b, c, d]), \+ right(d, _).
case(double) :- aggregate_all(count, double(_, _), 12), answers(X, double(X, X), [a, b, c]).
case(mutual) :- answers(N, even(N), [0, 2, 4, 6]), answers(N, odd(N), [1, 3, 5, 7]).
case(memo) :- fibonacci(100, 354224848179261915075).
case(variants) :- aggregate_all(count, shape(_), 3), shape(f(A, B)), A == B, shape([_, _, _|T]), var(T).
case(aliases) :- same(X, Y), X == Y, answers(Z, same(f(Z), f(1)), [1]).
case(grammar) :- phrase(sum(S), [1, +, 2, +, 3]), S == 6.
case(runs_once) :- forall(once_only(_), once_only(_)), flag(runs, 1, 1).
case(early_completion) :- early.
case(last_answer_leaves_no_choice) :- call_cleanup(fibonacci(5, _), Done = true), Done == true.
case(deep) :- answers(N, deep(N), [0, 1, 2, 3]).
case(cut) :- answers(N, cut(N), [0, 1, 2, 3]).
case(if_then_else) :- answers(N, guarded(N), [0, 1, 2, 3]).
case(soft_cut) :- answers(N, soft(N), [0, 1, 2, 3]).
case(meta_call) :- answers(N, called(N), [0, 1, 2, 3]).
case(catch) :- answers(N, caught(N), [0, 1, 2, 3]).
case(cleanup) :- answers(N, cleaned(N), [0, 1, 2, 3]), flag(cleanups, 1, 1).
case(coroutines) :- answers(N, frozen(N), [0, 1, 2]).
case(lambda) :- answers(N, lambda(N), [0, 1, 2, 3]).
case(dynamic) :- aggregate_all(count, stored(_), 151), clause(stored(0), true).
case(table_outlives_change) :-
    assertz(declared(1)), answers(X, declared(X), [1]),
    assertz(declared(2)), answers(X, declared(X), [1]),
    abolish_table_subgoals(declared(_)), answers(X, declared(X), [1, 2]).
case(meta_predicate) :- answers(Y, closure(edge, c, Y), [a, b, c, d]).
case(findall_of_complete_table) :- abolish_all_tables, inside([a, b, c, d]).
case(findall_of_own_table) :- raises(collected(_), permission_error(suspend, tabled_call, collected(_))).
case(abolished_while_read) :- findall(Y, ( left(a, Y), abolish_all_tables ), [_, _, _, _]).
case(current_table) :-
    left(b, _), current_table(left(b, _), _), \+ current_table(left(b, b), _),
    once(( current_table(Goal, _), Goal = left(From, _) )), From == b.
case(abolish_some) :-
    left(a, _), left(b, _), abolish_table_subgoals(left(a, _)),
    \+ current_table(left(a, _), _), current_table(left(b, _), _),
    abolish_module_tables(user), \+ current_table(_, _), statistics(table_space_used, 0).
case(at_run_time) :-
    table(plain/1), predicate_property(plain(_), tabled), answers(X, plain(X), [1]),
    untable(plain/1), \+ predicate_property(plain(_), tabled), answers(X, plain(X), [1, 1]).
case(cyclic_call) :- X = f(X), raises(shape(X), type_error(acyclic_term, _)).
case(constrained_call) :- dif(X, a), raises(left(X, _), type_error(free_of_attvar, _)), X = b.
case(bad_declarations) :-
    raises(table(_), instantiation_error),
    raises(table(3), type_error(table_declaration, 3)),
    raises(table(p/a), type_error(integer, a)),
    raises(table(p(_, best)), domain_error(tabled_mode, best)),
    raises(table(p(lattice(join/2))), domain_error(lattice_arity, join/2)),
    raises(table(p/1 as quick), domain_error(table_option, quick)),
    raises(table(p/1 as max_answers(3)), domain_error(table_option, max_answers(3))),
    raises(table(atom/1), permission_error(modify, static_procedure, atom/1)).
