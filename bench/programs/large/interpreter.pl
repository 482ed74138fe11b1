% A tree-walking interpreter for a small imperative language with functions and arrays.

:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(pairs)).
:- include('../driver.pl').

:- op(700, xfx, :=).

answer(Results) :-
    maplist(invoke, [primes, fib, gcds], [[10000], [19], [60]], Results).

function(fib, [n],
    [ if(n < 2, [return(n)], []),
      return(call(fib, [n - 1]) + call(fib, [n - 2]))
    ]).
function(gcd, [a, b],
    [ while(b \= 0, [t := a mod b, a := b, b := t]),
      return(a)
    ]).
function(gcds, [n],
    [ sum := 0,
      for(i, 1, n, [for(j, 1, n, [sum := sum + call(gcd, [i, j])])]),
      return(sum)
    ]).
function(primes, [n],
    [ crossed := array,
      count := 0,
      for(i, 2, n,
          [ if(at(crossed, i) = 0,
               [ count := count + 1,
                 j := i * i,
                 while(j =< n, [at(crossed, j) := 1, j := j + i])
               ], [])
          ]),
      return(count)
    ]).

invoke(Name, Arguments, Result) :-
    function(Name, Parameters, Body),
    pairs_keys_values(Bindings, Parameters, Arguments),
    list_to_assoc(Bindings, Env),
    block(Body, Env, Outcome),
    (   Outcome = returned(Result) -> true ; Result = none ).

block([], Env, next(Env)).
block([Statement|Statements], Env0, Outcome) :-
    execute(Statement, Env0, First),
    (   First = next(Env)
    ->  block(Statements, Env, Outcome)
    ;   Outcome = First
    ).

execute(Target := Expression, Env0, next(Env)) :-
    eval(Env0, Expression, Value),
    assign(Target, Value, Env0, Env).
execute(return(Expression), Env, returned(Value)) :-
    eval(Env, Expression, Value).
execute(if(Test, Then, Else), Env, Outcome) :-
    (   eval(Env, Test, true) -> block(Then, Env, Outcome) ; block(Else, Env, Outcome) ).
execute(while(Test, Body), Env0, Outcome) :-
    (   eval(Env0, Test, true)
    ->  block(Body, Env0, First),
        (   First = next(Env) -> execute(while(Test, Body), Env, Outcome) ; Outcome = First )
    ;   Outcome = next(Env0)
    ).
execute(for(Name, From, To, Body), Env, Outcome) :-
    append(Body, [Name := Name + 1], Steps),
    block([Name := From, while(Name =< To, Steps)], Env, Outcome).

assign(at(Name, Subscript), Value, Env0, Env) :-
    !,
    eval(Env0, Subscript, Index),
    get_assoc(Name, Env0, Array0),
    put_assoc(Index, Array0, Value, Array),
    put_assoc(Name, Env0, Array, Env).
assign(Name, Value, Env0, Env) :-
    put_assoc(Name, Env0, Value, Env).

eval(_, N, Value) :- number(N), !, Value = N.
eval(_, array, Array) :- !, empty_assoc(Array).
eval(Env, Name, Value) :- atom(Name), !, get_assoc(Name, Env, Value).
eval(Env, at(Name, Subscript), Value) :-
    !,
    eval(Env, Name, Array),
    eval(Env, Subscript, Index),
    (   get_assoc(Index, Array, Found) -> Value = Found ; Value = 0 ).
eval(Env, call(Name, Expressions), Value) :-
    !,
    maplist(eval(Env), Expressions, Arguments),
    invoke(Name, Arguments, Value).
eval(Env, Expression, Value) :-
    Expression =.. [Operator, Left, Right],
    eval(Env, Left, A),
    eval(Env, Right, B),
    operate(Operator, A, B, Value).

operate(+, A, B, C) :- C is A + B.
operate(-, A, B, C) :- C is A - B.
operate(*, A, B, C) :- C is A * B.
operate(mod, A, B, C) :- C is A mod B.
operate(<, A, B, C) :- truth(A < B, C).
operate(=<, A, B, C) :- truth(A =< B, C).
operate(=, A, B, C) :- truth(A =:= B, C).
operate(\=, A, B, C) :- truth(A =\= B, C).

truth(Goal, Value) :-
    (   call(Goal) -> Value = true ; Value = false ).
