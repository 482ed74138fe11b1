% A network of resistors in the classic CLP(R) language, where arithmetic needs no braces.

:- expects_dialect(clpr).

% circuit(Network, Voltage, Current)
circuit(resistor(R), I * R, I).
circuit(series(A, B), VA + VB, I) :-
    circuit(A, VA, I),
    circuit(B, VB, I).
circuit(parallel(A, B), V, IA + IB) :-
    circuit(A, V, IA),
    circuit(B, V, IB).

network(R, series(resistor(R), parallel(resistor(30), resistor(60)))).

?- network(10, N), circuit(N, 12, I), printf("12 V drive % A\n", [I]).
?- network(R, N), circuit(N, 12, 0.25), printf("0.25 A needs % ohms\n", [R]).
?- network(10, N), circuit(N, V, I), I <= 2, dump([V, I]).
