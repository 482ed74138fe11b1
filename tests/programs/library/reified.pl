% Reified conditions. A star marks an answer that left no choice point.
:- set_prolog_flag(double_quotes, codes).
:- use_module(library(reif)).
:- initialization(main).

main :-
    forall(case(Answer, Goal), show(Answer, Goal)).

:- include(answers).

case(R-M, (marked(if_(a = a, R = same, R = other), M) ; marked(if_(a = b, R = same, R = other), M))).
case(X-R, (if_(X = a, R = same, R = other), member(X, [a, b]))).
case(R, (if_((a = a, b = c), R = both, R = not_both) ; if_((a = b ; c = c), R = either, R = neither))).
case(L-M, (marked(tfilter(=(a), [a, b, a], L), M))).
case(X-L, (tfilter(=(a), [X], L), member(X, [a, b]))).
case(Y-N, (tpartition(dif(a), [a, b], Y, N))).
case(T-M, (marked(memberd_t(b, [a, b, b], T), M) ; marked(memberd_t(c, [a], T), M))).
case(x, (if_(=(maybe), true, true))).

marked(Goal, Mark) :-
    call_cleanup(Goal, Done = true),
    ( Done == true -> Mark = (*) ; Mark = more ).
