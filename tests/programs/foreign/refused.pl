% exit: 1
% build: fails
% Each fault is shown at its declaration, and the rest of the file loads.

:- foreign(occurrence(+string, +char, -positive), [choice_size(1)]).
:- foreign(my_call(term)).
:- foreign(area(+struct(box), [-double])).
:- foreign(say(+string), [fct_name(printf)]).
:- foreign(scale(+flaot)).

early(1).
:- foreign(early(+int)).

:- foreign(labs(+long, [-long])).
labs(0, 0).

:- initialization((labs(-3, X), write(X), nl)).
