% For each Template-Goal, writes the goal and the list of its answers, or its error.
check([]).
check([Template-Goal|Rest]) :-
    catch(findall(Template, Goal, Result), error(Result, _), true),
    \+ \+ ( numbervars(Template-Goal-Result, 0, _),
            writeq(Goal), write(' => '), writeq(Result), nl ),
    check(Rest).
