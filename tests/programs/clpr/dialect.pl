% options: --dialect clpr -g "mortgage(P, 120, 0.01, B, MP), show"

mortgage(P, Time, Rate, Balance, Payment) :-
    Time > 0, Time <= 1,
    Balance = P * (1 + Time * Rate) - Time * Payment.
mortgage(P, Time, Rate, Balance, Payment) :-
    Time > 1,
    mortgage(P * (1 + Rate) - Payment, Time - 1, Rate, Balance, Payment).

show :- dump.

fib(0, 1).
fib(1, 1).
fib(N, A + B) :- N > 1, fib(N - 1, A), fib(N - 2, B).

times(c(R1, I1), c(R2, I2), c(R1 * R2 - I1 * I2, R1 * I2 + R2 * I1)).

kind(0.3, tenths).
kind(2.0, two).
kind(_ + 1, number).
kind(f(_), structure).

same(X, X).

within(X, Y) :- limit(X, Y).
limit(X, X + 1).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(G) :- constraint(G), !, G.
solve(G) :- rule(G, Body), solve(Body).

constraint(_ = _).
constraint(_ > _).

:- dynamic(fact, 2).
fact(0, 1).
fact(N, N * F) :- N > 0, fact(N - 1, F).

::- dynamic(kept/1).

?- mortgage(120000, 120, 0.01, 0, MP), dump.
?- mortgage(P, 120, 0.01, 0, 1721.65), dump([P]).
?- mortgage(P, 120, 0.01, 0, MP), dump([P, MP], [principal, payment]).
?- fib(10, F), fib(N, 89), dump.
?- times(c(1, 1), Y, c(0, 4)), times(c(1, 2), c(A, 1), Z), dump([Y, Z, A]).
?- X + Y <= 4, X >= 1, Y > 0, Z = X * Y, dump([X, Y, Z]).
?- X = f(Y, Y + 1), Y >= 0, W = Y, dump.
?- forall(member(T, [0.1 + 0.2, 4 / 2, f(1), a]), (findall(K, kind(T, K), Ks), writeln(T:Ks))).
?- same(0.1 + 0.2, 0.3), X = 0.1 * 3, Y = 0.3, X = Y, functor(T, f, 0.1 * 30), T = f(_, _, _), writeln(close).
?- X > 0, not(X = a), not(a = X + 1), not(X < 0), real(Y), arithmetic(Y), not(Y = b), writeln(typed).
?- X = quote(1 + 2), Y = eval(X), Z = a - 1, writeln([X, Y, Z]).
?- G = (X > Y + 1), call(G), Y = 1, dump([X]).
?- solve(fact(5, F)), dump.
?- X > 1, assert(kept(X + 1)), assert((kept(Y) :- Y < -1 - 1)), kept(3), not(kept(2)), kept(-3), writeln(asserted).
?- assert(kept(0.25 * 2)), retract(kept(0.5)), writeln(retracted).
?- bagof(X, F ^ (member(X, [1, 2]), fib(X + 1, F)), L) -> writeln(L) ; true.
?- new_constant(half, .5), X = sin(#p * #half) + 1e1, floor(X / 2, F), dump.
?- 0.5 = sin(X), Y * Y = 4, 8 = pow(2, Z), dump.
?- printf("% and %d%% of %s: %.2f|%8.3e|%-6g|%05d|%c\n", [f(1 / 3), 7.9, "text", 1 / 3, 12345, 0.5, -42, 65]).
?- catch(printf("%d", []), error(E, _), writeln(E)).
?- X = a, catch(X > 1, error(E, _), writeln(E)).
?- within(1, Y), write("limit "), writeln(Y).
?- catch(_ = #none, error(E, _), writeln(E)).
