%% no_autoload
% The predicates of the dialect clpr, but for those that print.

%! 'clpr_dialect:{}'(+Constraints)
%  Adds comparisons of arithmetic expressions, joined by commas and semicolons.
'clpr_dialect:{}'(Constraints) :-
    '$clam_post'(classic, Constraints).

%! 'clpr_dialect:fassert'(:Clause)
%  As assert/1, without the constraints on the variables.
'clpr_dialect:fassert'(Clause) :-
    copy_term_nat(Clause, Plain),
    '$classic_assert'(assertz, Plain).

%! 'clpr_dialect:rule'(:Head, ?Body)
%  As clause/2, with the constraints in Body as comparisons of variables and numbers.
'clpr_dialect:rule'(Head, Body) :-
    clause(Head, Stored),
    classic_source(Stored, Source),
    '$classic_eval'(Source, Body).

classic_source(Stored, Source) :-
    (   var(Stored)
    ->  Source = Stored
    ;   classic_source_form(Stored, Found)
    ->  Source = Found
    ;   Source = Stored
    ).

classic_source_form('$classic_post'(Constraint), Constraint).
classic_source_form('$classic_call'(Goal), Goal).
classic_source_form((Numbers ; Equation), Equation) :-
    subsumes_term((number(_), number(_) -> '$classic_post'(_)), Numbers).
classic_source_form(Stored, Source) :-
    Stored =.. [Name, Left, Right],
    memberchk(Name, [',', ;, ->]),
    classic_source(Left, First),
    classic_source(Right, Second),
    Source =.. [Name, First, Second].

%! 'clpr_dialect:real'(?Term)
%  Term is a number, or a variable that from now on can only be one.
'clpr_dialect:real'(Term) :-
    '$clam_post'(classic, Term - Term = 0).

%! 'clpr_dialect:arithmetic'(@Term)
%  Term is a number, or a variable that can only be one.
'clpr_dialect:arithmetic'(Term) :-
    (   number(Term)
    ->  true
    ;   '$clam_variable'(Term)
    ).

%! 'clpr_dialect:nonground'(@Term)
%  Term has a variable.
'clpr_dialect:nonground'(Term) :-
    \+ ground(Term).

%! 'clpr_dialect:floor'(?Number, ?Floor)
%  Floor is the greatest integer that is not above Number, as soon as that is known.
'clpr_dialect:floor'(Number, Floor) :-
    freeze(Number, Floor is floor(Number)).

%! 'clpr_dialect:rand'(-Number)
%  Number is a random float between 0 and 1.
'clpr_dialect:rand'(Number) :-
    Number is random_float.

%! 'clpr_dialect:srand'(+Seed)
%  Starts the random numbers again from Seed.
'clpr_dialect:srand'(Seed) :-
    Whole is truncate(Seed),
    set_random(seed(Whole)).

%! 'clpr_dialect:ztime'
%  Sets the timer of ctime/1 to zero.
'clpr_dialect:ztime' :-
    Now is cputime,
    nb_setval('$classic_start', Now).

%! 'clpr_dialect:ctime'(-Seconds)
%  Seconds is the processor time since ztime/0, or since the start.
'clpr_dialect:ctime'(Seconds) :-
    (   nb_current('$classic_start', Start)
    ->  Seconds is cputime - Start
    ;   Seconds is cputime
    ).

%! 'clpr_dialect:new_constant'(+Name, +Value)
%  Makes #Name stand for the number Value.
'clpr_dialect:new_constant'(Name, Value) :-
    must_be(atom, Name),
    must_be(number, Value),
    '$classic_define'(Name, Value).
