% Modes spread from calls with new variables; result types and determinism come back.
main :- digit(D), factorial(D, F), pair(F, P), write(P).
digit(1).
digit(2).
factorial(0, 1) :- !.
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.
pair(X, P) :- factorial(X, Y), P = X-Y.

/* hornlift build --emit analysis
digit(any): may leave a choice point
factorial(any, any): determinate
pair(any, any): determinate
main: may leave a choice point
factorial(any, out(number)): determinate
digit(out(int)): may leave a choice point
pair(any, out(struct)): determinate
*/
