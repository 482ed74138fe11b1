% With known values, native code does the arithmetic itself. It must agree with the interpreter to
% the bit, so every mode prints the same digest of the answers for all triples of awkward numbers.

:- use_module(library(clpr)).
:- initialization(main).

real(1, A, B, C, X) :- { X = A * (1 + B) - C }.
real(2, A, B, C, X) :- { Y = A / B + 0.1 * C, X = min(Y, abs(C)) - max(A, -B) }.
real(3, A, B, C, yes) :- { A + B = C }.
real(4, A, B, C, yes) :- { C = A - B / 3 }.
real(5, A, B, C, X) :- ( { A - B > C } -> X = above ; { A - B =\= C } -> X = below ; { 2 * X + A = B } ).

:- expects_dialect(clpr).

classic(1, A, B, C, A * B + C).
classic(2, A, B, C, X) :- ( A / B <= C -> X = A / B ; X = C - A ).

:- expects_dialect(iso).

number_to_try(X) :-
    member(E, [0, -0.0, 1, -3, 0.1, 0.2, 0.3, 30, 2.5, 1.00000000001, 1.0e-200, 1.0e200, 2 ^ 51 + 1, 2 ^ 60, 1r3]),
    X is E.

answer(Predicate, Case, Answer) :-
    number_to_try(A),
    number_to_try(B),
    member(C, [0, 0.3, -3, 1.0e200]),
    catch(findall(X, call(Predicate, Case, A, B, C, X), Answer), error(Answer, _), true).

digest(Code, Digest0, Digest) :-
    Digest is (31 * Digest0 + Code) mod 1000000007.

main :-
    forall(member(Predicate-Case, [real-1, real-2, real-3, real-4, real-5, classic-1, classic-2]),
           ( findall(Answer, answer(Predicate, Case, Answer), Answers),
             format(codes(Codes), '~q', [Answers]),
             foldl(digest, Codes, 0, Digest),
             sort(Answers, Distinct),
             length(Distinct, Count),
             format('~w ~w: ~d distinct, digest ~d~n', [Predicate, Case, Count, Digest])
           )).
