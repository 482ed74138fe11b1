% exit: 2
% A missing function is named when the program starts, and again when it is called.

:- foreign(frobnicate(+int, [-int]), [fct_name(frobnicate_v2)]).
:- initialization((write(started), nl)).
:- initialization(frobnicate(1, 2)).
