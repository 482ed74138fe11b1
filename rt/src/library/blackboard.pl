% Leases, and terms whose constraints travel with them. Telling, reading and getting are built in.
%
% On a board such a term is '$constrained'(Term, Goals). Another program may have written that, so
% Goals are called only if all are in the vocabulary.

%! with_taken(?Term, :Goal)
%! with_taken(+Board, ?Term, :Goal)
%  Takes Term as gett/1,2 does and calls Goal once. The term returns to the board if Goal raises, or
%  if the process is stopped or dies before Goal has succeeded or failed.
with_taken(Term, Goal) :-
    with_taken(main, Term, Goal).
with_taken(Board, Term, Goal) :-
    board_expect_goal(Goal),
    '$board_with_lease'(Lease, system:board_consume(Board, Term, Goal, Lease)).

board_consume(Board, Term, Goal, Lease) :-
    '$board_fetch'(Board, Term, Lease, forever),
    (   call(Goal)
    ->  '$board_finish'(Board, [Lease], [])
    ;   '$board_finish'(Board, [Lease], []),
        fail
    ).

% Goal may be a part of the term.
board_expect_goal(Qualified) :-
    strip_module(Qualified, _, Goal),
    (   var(Goal)
    ->  true
    ;   must_be(callable, Goal)
    ).

%! replacet(?Term, :Goal, ?Terms)
%! replacet(+Board, ?Term, :Goal, ?Terms)
%  As with_taken/2,3, and tells the list Terms in the same step that removes Term for good. If Goal
%  fails, the term returns to the board too.
replacet(Term, Goal, Terms) :-
    replacet(main, Term, Goal, Terms).
replacet(Board, Term, Goal, Terms) :-
    board_expect_goal(Goal),
    '$board_with_lease'(Lease, system:board_replace(Board, Term, Goal, Terms, Lease)).

board_replace(Board, Term, Goal, Terms, Lease) :-
    '$board_fetch'(Board, Term, Lease, forever),
    call(Goal),
    !,
    must_be(list, Terms),
    board_pack_each(Terms, Packed),
    '$board_finish'(Board, [Lease], Packed).

board_pack_each([], []).
board_pack_each([Term|Terms], [Packed|More]) :-
    '$board_pack'(Term, Packed),
    board_pack_each(Terms, More).

%! '$board_with_lease'(-Lease, :Goal)
%  Calls Goal once. A term that it has leased and not finished with then returns to its board.
'$board_with_lease'(Lease, Goal) :-
    '$board_lease'(Lease),
    setup_call_cleanup(true, once(Goal), system:'$board_release'(Lease)).

%! on_board(?Term)
%! on_board(+Board, ?Term)
%  Term is each term of the board that fits, oldest first. It takes none, and never waits.
on_board(Term) :-
    on_board(main, Term).
on_board(Board, Term) :-
    '$board_offer'(Board, Term, read, 0, Found, _),
    board_fits(Found, Term, true).

%! '$board_tell'(+Board, +Term)
%  Tells a term that has attributed variables.
'$board_tell'(Board, Term) :-
    '$board_pack'(Term, Packed),
    tellt(Board, Packed).

%! '$board_pack'(@Term, -Packed)
%  Packed is Term as a board holds it.
'$board_pack'(Term, Packed) :-
    '$board_residuals'(Term, Plain, Goals),
    (   Goals == []
    ->  Packed = Plain
    ;   member(Goal, Goals),
        \+ '$board_may_travel'(Goal)
    ->  Why = 'only dif/2 and the constraints of clpfd, clpr and clpq travel with a term',
        throw(error(domain_error(board_constraint, Goal), context(_, Why)))
    ;   Packed = '$constrained'(Plain, Goals)
    ).

%! '$board_residuals'(@Term, -Plain, -Goals)
%  As copy_term/3, but Plain is Term itself if that has no attributed variables.
'$board_residuals'(Term, Plain, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  Plain = Term,
        Goals = []
    ;   include(system:board_is_rational, Variables, Rationals),
        copy_term(Term-Rationals, Plain-Copies, Found),
        maplist(system:board_name_solver(Copies), Found, Named),
        partition(system:board_is_domain, Named, Domains, Others),
        append(Domains, Others, Goals)
    ).

% These go first, as some constraints can be posted only on finite domains.
board_is_domain(Goal) :-
    subsumes_term(clpfd:in(_, _), Goal),
    Goal = clpfd:in(_, Range),
    ground(Range).

board_is_rational(Variable) :-
    get_attr(Variable, clpq, _).

% Writes a residual goal as the vocabulary has it. Both clpr and clpq give {Constraints}.
board_name_solver(Rationals, Found, Goal) :-
    (   var(Found)
    ->  Goal = Found
    ;   Found = {_}
    ->  term_variables(Rationals, Own),
        term_variables(Found, Used),
        term_variables(Own-Used, All),
        maplist(system:length, [Own, Used, All], [OwnCount, UsedCount, AllCount]),
        (   AllCount < OwnCount + UsedCount
        ->  Goal = clpq:Found
        ;   Goal = clpr:Found
        )
    ;   subsumes_term(freeze(_, clpfd:zcompare(_, _, _)), Found)
    ->  Found = freeze(_, Goal)
    ;   Found = clpfd:Goal,
        '$board_vocabulary'(system, Goal)
    ->  true
    ;   Goal = Found
    ).

%! '$board_may_travel'(@Goal)
%  Goal is in the vocabulary of constraints.
'$board_may_travel'(Goal) :-
    nonvar(Goal),
    (   Goal = Module:Plain
    ->  '$board_vocabulary'(Module, Plain)
    ;   '$board_vocabulary'(system, Goal)
    ).

%! '$board_judge'(+Board, ?Pattern, +Purpose, +Seconds, :Guard)
%  As '$board_fetch'/4, for the oldest term whose constraints, those of Pattern and then Guard all hold.
'$board_judge'(Board, Pattern, Purpose, Seconds, Guard) :-
    '$board_offer'(Board, Pattern, Purpose, Seconds, Found, Ticket),
    board_fits(Found, Pattern, Guard),
    '$board_claim'(Board, Ticket, Purpose),
    !.

% The constraints come first, or `X #> 0` would let the pattern make X an expression.
board_fits(Found, Pattern, Guard) :-
    (   Found = '$constrained'(Term, Goals)
    ->  board_may_rebuild(Term, Goals, Guard),
        catch(system:'$board_post'(Goals), error(Formal, _), system:board_unusable(Term, Formal))
    ;   Term = Found
    ),
    catch(system:board_unify(Pattern, Term), error(type_error(_, _), _), fail),
    call(Guard),
    !.

board_unify(Term, Term) :-
    '$wake'.

% Code that was compiled before the program mentioned any constraint would cut before it tests them. A
% worker, which has a guard, leaves such a goal to another.
board_may_rebuild(Term, Goals, Guard) :-
    (   \+ is_list(Goals)
    ->  board_pass_over(Term, 'its constraints are not a list'-[])
    ;   member(Goal, Goals),
        \+ '$board_may_travel'(Goal)
    ->  board_pass_over(Term, '`~W` is not a constraint that travels'-[Goal, [quoted(true), max_depth(8)]])
    ;   (   Goals == []
        ;   '$board_heeds_constraints'
        )
    ->  true
    ;   Goals = [First|_],
        (   First = Library:_,
            Library \== system
        ->  true
        ;   subsumes_term(dif(_, _), First)
        ->  Library = dif
        ;   Library = clpfd
        ),
        format(atom(Why), 'it has constraints, so the program needs `:- use_module(library(~w)).`', [Library]),
        (   Guard == true
        ->  throw(error(permission_error(receive, term, Term), context(_, Why)))
        ;   board_pass_over(Term, '~w'-[Why])
        )
    ).

board_unusable(Term, Formal) :-
    (   nonvar(Formal),
        Formal = resource_error(_)
    ->  throw(error(Formal, _))
    ;   board_pass_over(Term, 'its constraints raise `~W`'-[Formal, [quoted(true), max_depth(8)]])
    ).

% An error would let one bad term stop every program that reads the board.
board_pass_over(Term, Format-Arguments) :-
    '$board_is_news'(Term-Arguments),
    format(atom(Why), Format, Arguments),
    print_message(warning, format('the term `~W` stays on its board: ~w', [Term, [quoted(true), max_depth(8)], Why])),
    fail.

%! '$board_post'(+Goals)
%  Calls the goals that stand for the attributes of a term.
'$board_post'([]) :-
    '$wake'.
'$board_post'([Goal|Goals]) :-
    (   '$board_vocabulary'(system, Goal)
    ->  call(system:Goal)
    ;   call(Goal)
    ),
    '$board_post'(Goals).
