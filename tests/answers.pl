% Writes the list of a goal's answers, or its error.
show(Answer, Goal) :-
    catch(findall(Answer, Goal, Answers), error(Formal, _), Answers = Formal),
    numbervars(Answers, 0, _),
    writeq(Answers),
    nl.
