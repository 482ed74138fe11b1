%% library(reif)
%% no_autoload
% Conditions whose truth is an argument, so that a choice stays pure and is made without a choice
% point when the terms are known.

%! if_(:Condition, :Then, :Else)
%  Calls Condition with one more argument, then Then if that is true and Else if it is false.
if_(Condition, Then, Else) :-
    reified_truth(Condition, Truth),
    (   Truth == true
    ->  call(Then)
    ;   call(Else)
    ).

reified_truth(Condition, Truth) :-
    call(Condition, Truth),
    reified_check(Truth).

reified_truth(Condition, Element, Truth) :-
    call(Condition, Element, Truth),
    reified_check(Truth).

reified_check(Truth) :-
    (   Truth == true
    ->  true
    ;   Truth == false
    ->  true
    ;   must_be(boolean, Truth)
    ).

%! =(?X, ?Y, ?Truth)
%  Truth is true if X and Y are equal, and false if they differ.
=(X, Y, Truth) :-
    (   X == Y
    ->  Truth = true
    ;   X \= Y
    ->  Truth = false
    ;   Truth == true
    ->  X = Y
    ;   Truth = true,
        X = Y
    ;   Truth = false,
        dif(X, Y)
    ).

%! dif(?X, ?Y, ?Truth)
%  Truth is true if X and Y differ, and false if they are equal.
dif(X, Y, Truth) :-
    =(X, Y, Equal),
    (   Equal == true
    ->  Truth = false
    ;   Truth = true
    ).

%! ','(:First, :Second, ?Truth)
%  Truth says whether both conditions hold.
','(First, Second, Truth) :-
    reified_truth(First, Holds),
    (   Holds == true
    ->  call(Second, Truth)
    ;   Truth = false
    ).

%! ;(:First, :Second, ?Truth)
%  Truth says whether either condition holds.
;(First, Second, Truth) :-
    reified_truth(First, Holds),
    (   Holds == true
    ->  Truth = true
    ;   call(Second, Truth)
    ).

%! cond_t(:Condition, :Then, ?Truth)
%  Truth says whether Condition holds, and if so Then is called.
cond_t(Condition, Then, Truth) :-
    reified_truth(Condition, Holds),
    Truth = Holds,
    (   Holds == true
    ->  call(Then)
    ;   true
    ).

%! tfilter(:Condition, ?List, ?Kept)
%  Kept has the elements for which Condition is true.
tfilter(Condition, List, Kept) :-
    tpartition(Condition, List, Kept, _).

%! tpartition(:Condition, ?List, ?Trues, ?Falses)
%  Splits List by the truth of Condition.
tpartition(Condition, List, Trues, Falses) :-
    reified_split(List, Condition, Trues, Falses).

reified_split([], _, [], []).
reified_split([X|Xs], Condition, Trues, Falses) :-
    reified_truth(Condition, X, Truth),
    (   Truth == true
    ->  Trues = [X|More],
        reified_split(Xs, Condition, More, Falses)
    ;   Falses = [X|More],
        reified_split(Xs, Condition, Trues, More)
    ).

%! memberd_t(?Element, ?List, ?Truth)
%  Truth says whether Element is in List.
memberd_t(Element, List, Truth) :-
    reified_any(List, system: =(Element), Truth).

%! tmember(:Condition, ?List)
%  Condition is true of an element of List.
tmember(Condition, List) :-
    reified_any(List, Condition, true).

%! tmember_t(:Condition, ?List, ?Truth)
%  Truth says whether Condition is true of an element of List.
tmember_t(Condition, List, Truth) :-
    reified_any(List, Condition, Truth).

reified_any([], _, false).
reified_any([X|Xs], Condition, Truth) :-
    reified_truth(Condition, X, Holds),
    (   Holds == true
    ->  Truth = true
    ;   reified_any(Xs, Condition, Truth)
    ).
