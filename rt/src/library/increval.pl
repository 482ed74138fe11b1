% XSB's names for changing incremental predicates.

%% no_autoload

%! incr_assert(:Clause)
%! incr_assertz(:Clause)
%  The same as assertz/1.
incr_assert(Clause) :-
    assertz(Clause).
incr_assertz(Clause) :-
    assertz(Clause).

%! incr_asserta(:Clause)
%  The same as asserta/1.
incr_asserta(Clause) :-
    asserta(Clause).

%! incr_retract(:Clause)
%  The same as retract/1.
incr_retract(Clause) :-
    retract(Clause).

%! incr_retractall(:Head)
%  The same as retractall/1.
incr_retractall(Head) :-
    retractall(Head).

%! incr_invalidate_call(:Goal)
%! incr_invalidate_calls(:Goal)
%  Has the incremental tables, that of Goal among them, computed again when they are next called.
incr_invalidate_call(_) :-
    '$invalidate_tables'.
incr_invalidate_calls(_) :-
    '$invalidate_tables'.
