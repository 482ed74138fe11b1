% Every class of error is told in plain words, and a huge or cyclic culprit is cut short.
% exit: 2
% options: --stack-limit 8m

:- initialization(atom_length(_, _)).
:- initialization(atom_length(f(X, _, X), _)).
:- initialization(_ is foo + 1).
:- initialization(_ is 1 // 0).
:- initialization(_ is 1.0e308 * 10).
:- initialization(length(_, -1)).
:- initialization(append(_, _, _, _)).
:- initialization(assertz(atom(_))).
:- initialization(assertz(endless(1))).
:- initialization(char_code(_, -1)).
:- initialization(uninstantiation_error(a)).
:- initialization(existence_error(stream, log)).
:- initialization(permission_error(output, stream, user_input)).
:- initialization(syntax_error(operator_expected)).
:- initialization(throw(error(system_error, context(_, 'the disk is full')))).
:- initialization(throw(error(my_own(1), here))).
:- initialization(throw('a ball')).
:- initialization(long).
:- initialization(cyclic).
:- initialization(catch(endless(_), error(Formal, _), throw(error(Formal, _)))).

long :-
    numlist(1, 10000, List),
    atom_length(List, _).

cyclic :-
    Term = f(Term),
    throw(Term).

endless(X) :-
    endless(Y),
    X is Y + 1.
