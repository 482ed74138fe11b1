% exit: 1
% build: fails
:- use_module(library(ordered)).

:- object(a, [b]).
:- end_object.
:- object(b, [c]).
:- end_object.
:- object(c, [a]).
p.
:- end_object.

:- object(self, [self]).
:- end_object.

:- object(a, []).
:- end_object.

:- object(faulty, []).
p :- \+ q.
p :- q, !.
p :- ( q -> r ; s ).
(p ; q).
42.
:- end_object.

:- end_object.

:- object(Name, Name).
:- end_object.

:- object(first, []).
:- object(second, []).
