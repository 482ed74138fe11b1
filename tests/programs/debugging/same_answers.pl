% The tracer's interpreter gives the answers and errors of compiled code.
:- initialization(main).

t(1). t(2). t(3).
double(X, Y) :- Y is 2 * X.
ab --> [a], !, ab.
ab --> [b].
ab --> [].
:- dynamic(fact/1).

case(cut, X) :- t(X), X > 1, !.
case(cut, never).
case(cut_in_branch, X) :- ( t(X), ! ; X = no ).
case(cut_in_then, X) :- t(X), ( X > 1 -> ! ; true ).
case(cut_in_condition, X) :- ( t(X), !, X > 1 -> true ; X = else ).
case(cut_in_call, X) :- t(X), call(!).
case(cut_in_variable, X) :- G = !, t(X), G.
case(cut_in_module, X) :- t(X), user:!.
case(cut_in_catch, X-Y) :- t(X), catch((t(Y), !), _, true).
case(if_then, X) :- ( t(X) -> true ).
case(soft_cut, X) :- ( t(X) *-> X > 1 ; X = none ).
case(soft_else, X) :- ( fail *-> true ; X = none ).
case(soft_then, X) :- ( t(X), ! *-> true ).
case(negation, X) :- t(X), \+ ( t(Y), !, Y < X ).
case(closure, X) :- call(;, X = 1, X = 2).
case(catch, X) :- catch(( t(X), ( X > 1 -> throw(big(X)) ; true ) ), big(N), X = caught(N)).
case(exited_catch, X) :- catch(t(X), _, X = wrong), X > 1, throw(outside).
case(findall, L) :- findall(X-Y, ( t(X), once(t(Y)) ), L).
case(bagof, Y-L) :- bagof(X, ( t(X), t(Y), X < Y ), L).
case(setof, L) :- setof(X, Y^Z^( t(X), t(Y), t(Z), X < Y ), L).
case(forall, yes) :- forall(t(X), X < 4).
case(maplist, L) :- maplist(double, [1, 2], L).
case(phrase, R) :- phrase(ab, [a, a, b], R).
case(cleanup, X-L) :- retractall(fact(_)), call_cleanup(t(X), assertz(fact(done))), !, findall(F, fact(F), L).
case(update, X) :- retractall(fact(_)), assertz(fact(1)), fact(X), assertz(fact(2)).
case(unbound, _) :- call(_).
case(not_callable, _) :- G = (fail, 1), call(G).
case(undefined, _) :- G =.. [nowhere, 1], call(G).
case(bad_list, _) :- phrase(ab, foo).

answers(Name, Answers) :-
    catch(findall(X, case(Name, X), Answers), Ball, ( Ball = error(Answers, _) -> true ; Answers = Ball )).

main :-
    forall(member(Name, [cut, cut_in_branch, cut_in_then, cut_in_condition, cut_in_call, cut_in_variable,
                         cut_in_module, cut_in_catch, if_then, soft_cut, soft_else, soft_then, negation,
                         closure, catch, exited_catch, findall, bagof, setof, forall, maplist, phrase, cleanup,
                         update, unbound, not_callable, undefined, bad_list]),
           (   answers(Name, Compiled),
               debug,
               answers(Name, Interpreted),
               nodebug,
               ( Compiled == Interpreted -> writeq(Name = Compiled) ; writeq(differs(Name, Compiled, Interpreted)) ),
               nl
           )).
