% Long and deep terms go to a file and come back.
% skip: gc-stress (too slow with terms of this size)
:- initialization(main).

main :-
    numlist(1, 200000, Long),
    nest(200000, a, Deep),
    forall((member(Term, [Long, Deep]), member(Write, [write_ended, portray_clause])), round_trip(Write, Term)).

nest(0, Term, Term) :- !.
nest(N, Inner, Term) :- M is N - 1, nest(M, f(Inner, x), Term).

write_ended(S, Term) :- write_term(S, Term, [quoted(true), fullstop(true)]).

round_trip(Write, Term) :-
    open(f, write, Out), call(Write, Out, Term), close(Out),
    open(f, read, In), read(In, Back), close(In),
    ( Back == Term -> writeln(same) ; writeln(differs) ).
