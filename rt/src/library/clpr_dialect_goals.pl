% What the rewritten clauses of the dialect clpr call.

:- dynamic(system:classic_constant/2).

%! '$classic_post'(+Constraints)
%  As {}/1, under a name that no program has.
'$classic_post'(Constraints) :-
    '$clam_post'(classic, Constraints).

%! '$classic_call'(:Goal)
%  Calls a goal of the dialect.
'$classic_call'(Goal) :-
    '$classic_goal'(Goal, Rewritten),
    call(Rewritten).

%! '$classic_eval'(?Term, ?Value)
%  Value is Term with its arithmetic parts evaluated.
'$classic_eval'(Term, Value) :-
    '$classic_call'(Value = Term).

%! '$classic_assert'(+How, :Clause)
%  Adds a clause of the dialect, with the constraints on its variables.
'$classic_assert'(How, Qualified) :-
    strip_module(Qualified, Module, Clause),
    copy_term(Clause, Copy, Goals),
    (   Goals == []
    ->  Whole = Copy
    ;   subsumes_term((_ :- _), Copy)
    ->  Copy = (Head :- Body),
        classic_conjunction(Goals, Body, Extended),
        Whole = (Head :- Extended)
    ;   classic_conjunction(Goals, true, Body),
        Whole = (Copy :- Body)
    ),
    '$classic_clause'(Whole, Rewritten),
    call(How, Module:Rewritten).

classic_conjunction([], Last, Last).
classic_conjunction([Goal|Goals], Last, (Goal, Rest)) :-
    classic_conjunction(Goals, Last, Rest).

%! '$classic_constant'(+Name, -Value)
%  Value is that of #Name.
'$classic_constant'(Name, Value) :-
    must_be(atom, Name),
    (   classic_constant(Name, Found)
    ->  Value = Found
    ;   classic_known_constant(Name, Expression)
    ->  Value is Expression
    ;   throw(error(existence_error(constant, Name), context((#)/1, _)))
    ).

classic_known_constant(p, pi).
classic_known_constant(pi, pi).
classic_known_constant(p_2, pi / 2).
classic_known_constant(p_4, pi / 4).
classic_known_constant(e, e).
classic_known_constant(sqrt2, sqrt(2)).
classic_known_constant(sqrt1_2, sqrt(0.5)).
classic_known_constant(c, 299792458).
classic_known_constant(g, 9.80665).

%! '$classic_query'(+Variables, +Names)
%  Tells dump/0 of the variables of the query.
'$classic_query'(Variables, Names) :-
    b_setval('$classic_query', Variables-Names).

%! '$classic_define'(+Name, +Value)
%  As new_constant/2.
'$classic_define'(Name, Value) :-
    asserta(system:classic_constant(Name, Value)).
