%% library(yall)
% Lambda expressions. Each call works on a copy, which shares only the variables of Free.

%! >>(?Parameters, :Body)
%! >>(?Parameters, :Body, ?A)
%! >>(?Parameters, :Body, ?A, ?B)
%! >>(?Parameters, :Body, ?A, ?B, ?C)
%! >>(?Parameters, :Body, ?A, ?B, ?C, ?D)
%! >>(?Parameters, :Body, ?A, ?B, ?C, ?D, ?E)
%! >>(?Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F)
%! >>(?Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
%  Calls a copy of Body with Parameters, a list or Free/List, bound to the first arguments, and the rest added.
'>>'(Parameters, Body) :-
    lambda_copy(Parameters, Body, Own, Goal),
    lambda_apply(Own, [], Goal, Parameters>>Body).
'>>'(Parameters, Body, A) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA]
    ->  PA = A,
        call(Goal)
    ;   lambda_apply(Own, [A], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB]
    ->  PA = A,
        PB = B,
        call(Goal)
    ;   lambda_apply(Own, [A, B], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B, C) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB, PC]
    ->  PA = A,
        PB = B,
        PC = C,
        call(Goal)
    ;   lambda_apply(Own, [A, B, C], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B, C, D) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB, PC, PD]
    ->  PA = A,
        PB = B,
        PC = C,
        PD = D,
        call(Goal)
    ;   lambda_apply(Own, [A, B, C, D], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B, C, D, E) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB, PC, PD, PE]
    ->  PA = A,
        PB = B,
        PC = C,
        PD = D,
        PE = E,
        call(Goal)
    ;   lambda_apply(Own, [A, B, C, D, E], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B, C, D, E, F) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB, PC, PD, PE, PF]
    ->  PA = A,
        PB = B,
        PC = C,
        PD = D,
        PE = E,
        PF = F,
        call(Goal)
    ;   lambda_apply(Own, [A, B, C, D, E, F], Goal, Parameters>>Body)
    ).
'>>'(Parameters, Body, A, B, C, D, E, F, G) :-
    lambda_copy(Parameters, Body, Own, Goal),
    (   Own = [PA, PB, PC, PD, PE, PF, PG]
    ->  PA = A,
        PB = B,
        PC = C,
        PD = D,
        PE = E,
        PF = F,
        PG = G,
        call(Goal)
    ;   lambda_apply(Own, [A, B, C, D, E, F, G], Goal, Parameters>>Body)
    ).

%! /(?Free, :Body)
%! /(?Free, :Body, ?A)
%! /(?Free, :Body, ?A, ?B)
%! /(?Free, :Body, ?A, ?B, ?C)
%! /(?Free, :Body, ?A, ?B, ?C, ?D)
%! /(?Free, :Body, ?A, ?B, ?C, ?D, ?E)
%! /(?Free, :Body, ?A, ?B, ?C, ?D, ?E, ?F)
%! /(?Free, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
%  Calls a copy of Body that shares the variables of Free, a term in braces.
'/'(Free, Body) :-
    lambda_share(Free, Body, Goal),
    call(Goal).
'/'(Free, Body, A) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A).
'/'(Free, Body, A, B) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B).
'/'(Free, Body, A, B, C) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B, C).
'/'(Free, Body, A, B, C, D) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B, C, D).
'/'(Free, Body, A, B, C, D, E) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B, C, D, E).
'/'(Free, Body, A, B, C, D, E, F) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B, C, D, E, F).
'/'(Free, Body, A, B, C, D, E, F, G) :-
    lambda_share(Free, Body, Goal),
    call(Goal, A, B, C, D, E, F, G).

lambda_copy(Parameters, Body, Own, Goal) :-
    (   nonvar(Parameters),
        Parameters = Free/List
    ->  lambda_share(Free, List-Body, Own-Goal)
    ;   copy_term_nat(Parameters-Body, Own-Goal)
    ),
    (   is_list(Own)
    ->  true
    ;   must_be(list, Own)
    ).

lambda_share(Free, Term, Copy) :-
    (   var(Free)
    ->  instantiation_error(Free)
    ;   lambda_free(Free)
    ->  copy_term_nat(Free-Term, Free-Copy)
    ;   type_error(lambda_free, Free)
    ).

lambda_free({}).
lambda_free({_}).

lambda_apply([], Arguments, Goal, _) :-
    apply(Goal, Arguments).
lambda_apply([Parameter|Parameters], Arguments, Goal, Lambda) :-
    (   Arguments = [Argument|Others]
    ->  Parameter = Argument,
        lambda_apply(Parameters, Others, Goal, Lambda)
    ;   domain_error(lambda_parameters, Lambda)
    ).

%! apply(:Goal, +Arguments)
%  Calls Goal with the elements of a list as more arguments.
apply(Goal, Arguments) :-
    (   Arguments == []
    ->  call(Goal)
    ;   must_be(list, Arguments),
        lambda_extend(Goal, Arguments, Extended),
        call(Extended)
    ).

lambda_extend(Goal, Arguments, Extended) :-
    must_be(callable, Goal),
    (   Goal = Module:Inner
    ->  Extended = Module:Longer,
        lambda_extend(Inner, Arguments, Longer)
    ;   Goal =.. Parts,
        append(Parts, Arguments, All),
        Extended =.. All
    ).

%! is_lambda(@Term)
%  Term is a lambda expression.
is_lambda(Term) :-
    lambda_parts(Term, _, _).

lambda_parts(Term, Parameters, Body) :-
    nonvar(Term),
    (   Term = Head>>Body
    ->  (   nonvar(Head),
            Head = Free/Parameters
        ->  true
        ;   Free = {},
            Parameters = Head
        )
    ;   Term = Free/Body,
        Parameters = []
    ),
    nonvar(Free),
    lambda_free(Free),
    is_list(Parameters),
    callable(Body).

%! lambda_calls(+Call, -Goal)
%  Goal is what Call, a lambda expression with its arguments added, calls.
lambda_calls(Call, Goal) :-
    Call =.. [Name, Head, Goal0|Arguments],
    Lambda =.. [Name, Head, Goal0],
    lambda_parts(Lambda, _, _),
    (   Name == (/)
    ->  lambda_copy(Head/[], Goal0, Parameters, Body)
    ;   lambda_copy(Head, Goal0, Parameters, Body)
    ),
    (   append(Parameters, Others, Arguments)
    ->  lambda_extend(Body, Others, Goal)
    ;   domain_error(lambda_parameters, Lambda)
    ).

%! lambda_calls(+Lambda, +Arguments, -Goal)
%  Goal is what Lambda calls with Arguments, a list or their number.
lambda_calls(Lambda, Arguments, Goal) :-
    (   integer(Arguments)
    ->  length(List, Arguments)
    ;   List = Arguments
    ),
    lambda_extend(Lambda, List, Call),
    lambda_calls(Call, Goal).
