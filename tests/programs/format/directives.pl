% Every directive of format/2. A bar marks the end of each result.
:- initialization(main).

main :-
    forall(case(Format, Arguments), show(Format, Arguments)),
    write(abc), format("~t~w~8|~n", [x]),
    format(atom(A), "~a~t~4|", [a]), format(string(S), b, []), format(codes(C), "c", []),
    format(codes(D, [e]), [d], []), format(chars(H), "~w", h),
    writeq([A, S, C, D, H]), nl,
    ( format("~@", [fail]) -> true ; format("failed~n") ).

show(Format, Arguments) :-
    catch(format(Format, Arguments), error(Error, _), writeq(Error)),
    write('|'), nl.

portray(secret) :- write(***).

case("~w ~q ~p ~k ~a ~a", ['A'+1, 'A'+1, f(secret, 'B'), 1+2, 'A b', 1.5]).
case("~W~i~~ ~s ~s", [f('A', b), [quoted(true), spacing(next_argument)], ignored, "text", [a, b]]).
case("~w", single).
case("~w", [[a]]).
case("", []).
case("~c~3c~*c", [0'é, 0'b, 2, 0'c]).
case("a~Nb~n~Nc~2nd", []).
case("~d ~d ~2d ~2d ~2d ~0d", [-12, 1 << 70, 1234, 5, -5, 7]).
case("~D ~D ~D ~2D ~I ~2I ~0I", [123, -123456, 1234567, 123456789, 1000000, 12345, 12345]).
case("~2r ~16r ~16R ~36r ~8r", [5, 255, -255, 1 << 70, 0]).
case("~f ~2f ~0f ~0f ~2f ~2f ~1f", [1.5, 3.14159, 2.5, 3.5, 7, -0.001, 1.0e22]).
case("~2f ~0f ~30f ~2f ~0f ~20f", [10^25, 10^25, 1 rdiv 3, -1 rdiv 8, 5 rdiv 2, 0.1]).
case("~e ~3e ~0e ~2e ~2e ~2e ~e ~25e", [1, 100.5, 15.0e200, 10^400, 9999, -1 rdiv 3000, 0, 10^25 + 1]).
case("~g ~g ~g ~g ~g ~3g ~g ~g", [0.1, 1.0e10, 100000, 1000000, 0.00001234, 3.14159, 0.0, 2 rdiv 3]).
case("~f ~2e", [inf, nan]).
case("~w~10|~w", [left, x]).
case("~t~w~10|~t~w~t~7+~w~t~+", [right, mid, left]).
case("~`-t~30|", []).
case("~`*t~w~`·t~11|~*t~3+", [é, 0'=]).
case("~ta~tb~tc~10|", []).
case("abcdef~3|x~4+y", []).
case("ab~|~tc~4+~nd~3+e", []).
case("a\tb~t~12|", []).
case("~t~2f~8|~t~D~10+", [3.14159, 1234567]).
case("a~@c", [(write(user_output, '1'), write(b))]).
case("a~t~@~6|", [format("~w", [b])]).
case("~w ~w", [a]).
case("~w", [a, b]).
case("~z", [a]).
case("~", []).
case("~r", [1]).
case("~99r", [1]).
case("~d", [1.0]).
case("~d", [_]).
case("~a", [f(x)]).
case("~f", [a]).
case("~c", [-1]).
case("~*c", [a, 0'a]).
case("~*c", [1000000000000, 0'a]).
case("~99999999999999999999999n", []).
case("~t~1000000000000|", []).
case("~1000000000f", [1.0]).
case(_, []).
case(f(x), []).
