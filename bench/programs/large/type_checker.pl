% Hindley-Milner inference with explicit substitutions, over a long chain of generated definitions.

:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(ordsets)).
:- include('../driver.pl').

answer(typed(Type, Variables)) :-
    program(1500, Program),
    findall(Name-Scheme, primitive(Name, Scheme), Primitives),
    list_to_assoc(Primitives, Env),
    empty_assoc(Empty),
    infer(Program, Env, Type0, state(0, Empty), state(Variables, Substitution)),
    resolve(Substitution, Type0, Type).

primitive(nil, forall([a], con(list, [tv(a)]))).
primitive(cons, forall([a], fun(tv(a), fun(con(list, [tv(a)]), con(list, [tv(a)]))))).
primitive(head, forall([a], fun(con(list, [tv(a)]), tv(a)))).
primitive(tail, forall([a], fun(con(list, [tv(a)]), con(list, [tv(a)])))).
primitive(null, forall([a], fun(con(list, [tv(a)]), con(bool, [])))).
primitive(pair, forall([a, b], fun(tv(a), fun(tv(b), con(pair, [tv(a), tv(b)]))))).
primitive(f(0), forall([a, b], fun(fun(tv(a), tv(b)), fun(con(list, [tv(a)]), con(list, [tv(b)]))))).

program(Size, Program) :-
    numlist(1, Size, Numbers),
    reverse(Numbers, Reversed),
    foldl(define, Reversed, app(id(f(Size)), [app(id(pair), [lit(1)]), app(id(cons), [lit(true), id(nil)])]), Program).

define(N, Body, letrec(f(N), lam(g, lam(xs, Map)), Body)) :-
    Previous is N // 2,
    Map = if(app(id(null), [id(xs)]),
             app(id(f(Previous)), [id(g), id(nil)]),
             app(id(cons), [app(id(g), [app(id(head), [id(xs)])]),
                            app(id(f(N)), [id(g), app(id(tail), [id(xs)])])])).

infer(lit(Value), _, con(Name, [])) -->
    { integer(Value) -> Name = int ; Name = bool }.
infer(id(Name), Env, Type) -->
    (   { get_assoc(Name, Env, Scheme) }
    ->  instantiate(Scheme, Type)
    ;   { throw(unbound(Name)) }
    ).
infer(lam(Name, Body), Env0, fun(From, To)) -->
    fresh(From),
    { put_assoc(Name, Env0, forall([], From), Env) },
    infer(Body, Env, To).
infer(app(Function, Arguments), Env, Type) -->
    infer(Function, Env, FunctionType),
    apply_to(Arguments, Env, FunctionType, Type).
infer(if(Test, Then, Else), Env, Type) -->
    infer(Test, Env, TestType),
    unify(TestType, con(bool, [])),
    infer(Then, Env, Type),
    infer(Else, Env, ElseType),
    unify(Type, ElseType).
infer(letrec(Name, Value, Body), Env0, Type) -->
    current(state(Level, _)),
    fresh(Self),
    { put_assoc(Name, Env0, forall([], Self), Env1) },
    infer(Value, Env1, ValueType),
    unify(Self, ValueType),
    generalise(Level, ValueType, Scheme),
    { put_assoc(Name, Env0, Scheme, Env) },
    infer(Body, Env, Type).

apply_to([], _, Type, Type) --> [].
apply_to([Argument|Arguments], Env, FunctionType, Type) -->
    infer(Argument, Env, ArgumentType),
    fresh(Result),
    unify(FunctionType, fun(ArgumentType, Result)),
    apply_to(Arguments, Env, Result, Type).

current(State, State, State).

fresh(tv(N), state(N, S), state(Next, S)) :-
    Next is N + 1.

instantiate(forall(Names, Body), Type) -->
    foldl(rename, Names, Pairs),
    { substitute(Pairs, Body, Type) }.

rename(Name, Name-Variable) --> fresh(Variable).

substitute(Pairs, tv(Name), Type) :-
    !,
    (   memberchk(Name-Found, Pairs) -> Type = Found ; Type = tv(Name) ).
substitute(Pairs, Type0, Type) :-
    map_type(substitute(Pairs), Type0, Type).

map_type(Goal, fun(A0, B0), fun(A, B)) :- call(Goal, A0, A), call(Goal, B0, B).
map_type(Goal, con(Name, Args0), con(Name, Args)) :- maplist(Goal, Args0, Args).

generalise(Level, Type0, forall(Names, Type)) -->
    current(state(_, S)),
    { resolve(S, Type0, Type), free(Type, Free), include(=<(Level), Free, Names) }.

free(tv(N), [N]).
free(fun(A, B), Free) :- free(A, InA), free(B, InB), ord_union(InA, InB, Free).
free(con(_, Args), Free) :- maplist(free, Args, Sets), ord_union(Sets, Free).

resolve(S, Type0, Type) :-
    walk(Type0, S, Type1),
    (   Type1 = tv(_) -> Type = Type1 ; map_type(resolve(S), Type1, Type) ).

walk(tv(N), S, Type) :- get_assoc(N, S, Next), !, walk(Next, S, Type).
walk(Type, _, Type).

unify(A0, B0) -->
    current(state(_, S)),
    { walk(A0, S, A), walk(B0, S, B) },
    unify_walked(A, B).

unify_walked(A, B) --> { A == B }, !.
unify_walked(tv(N), Type) --> !, bind(N, Type).
unify_walked(Type, tv(N)) --> !, bind(N, Type).
unify_walked(fun(A, B), fun(C, D)) --> !, unify(A, C), unify(B, D).
unify_walked(con(Name, As), con(Name, Bs)) --> !, foldl(unify, As, Bs).
unify_walked(A, B) --> { throw(mismatch(A, B)) }.

bind(N, Type, state(Next, S0), state(Next, S)) :-
    resolve(S0, Type, Resolved),
    free(Resolved, Free),
    (   ord_memberchk(N, Free) -> throw(occurs(N, Resolved)) ; put_assoc(N, S0, Type, S) ).
