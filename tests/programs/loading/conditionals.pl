% Only the chosen branch is loaded, and the others need not even be readable.

wanted(second).

:- if(wanted(first)).
branch(first).
:- if(true).
branch(nested).
:- else.
branch(nested_else).
:- endif.
this is not Prolog.
:- elif(wanted(second)).
branch(second).
:- if(fail).
branch(inner).
:- else.
branch(inner_else).
:- endif.
:- elif(throw(never_tried)).
branch(third).
:- else.
branch(last).
:- endif.

:- initialization((findall(X, branch(X), Xs), writeq(Xs), nl)).
