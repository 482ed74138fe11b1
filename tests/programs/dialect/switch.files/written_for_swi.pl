:- module(written_for_swi, [text/1, position/2]).
:- expects_dialect(swi).
text("a\e").
position(Term, N) :- arg(N, Term, x).
