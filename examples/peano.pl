% One definition of addition also subtracts and splits, depending on what is left unknown.
% Numbers are terms: 0, s(0), s(s(0)) and so on.

:- initialization(main).

% add(?X, ?Y, ?Sum)
add(0, Y, Y).
add(s(X), Y, s(Sum)) :-
    add(X, Y, Sum).

main :-
    Three = s(s(s(0))),
    show('1 + 3 = ?', add(s(0), Three, _)),
    show('1 + ? = 3', add(s(0), _, Three)),
    show('? + 1 = 3', add(_, s(0), Three)),
    show('? + ? = 3', add(_, _, Three)),
    show('x + y = 3 and x + 1 = y', ( add(X, Y, Three), add(X, s(0), Y) )).

% Prints the goal once for each of its solutions.
show(Question, Goal) :-
    format("~w~n", [Question]),
    forall(Goal, format("    ~w~n", [Goal])).
