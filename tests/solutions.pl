% Writes each solution; `!` marks one that has left no choice point.
show(Goal) :-
    catch(forall(solve(Goal, Mark), line(Goal, Mark)), error(Formal, _), line(Goal, throws(Formal))),
    (   catch(Goal, _, true)
    ->  true
    ;   line(Goal, fails)
    ).

solve(Goal, Mark) :-
    call_cleanup(Goal, Done = true),
    (   Done == true
    ->  Mark = !
    ;   Mark = more
    ).

line(Goal, Mark) :-
    \+ \+ ( numbervars(Goal-Mark, 0, _), writeq(Goal), write('  '), writeq(Mark), nl ).
