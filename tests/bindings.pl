% Writes the goal, then the values of its variables in each solution, or its error.
show(Goal) :-
    term_variables(Goal, Variables),
    catch(findall(Variables, Goal, Result), error(Error, _), Result = Error),
    \+ \+ ( numbervars(Goal, 0, _), writeq(Goal) ),
    write(' gives '),
    numbervars(Result, 0, _),
    writeq(Result),
    nl.
