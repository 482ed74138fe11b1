% Every type, in every direction, against library.c.

:- include(cases).

% same(Type, Function) declares same_Type/2 and store_Type/2, and a clause of same/3 that calls both.
term_expansion(same(Type, Function), [(:- foreign(Same, [fct_name(Gives)])),
                                      (:- foreign(Store, [fct_name(Stores), return(none)])),
                                      (same(Type, X, Y) :- Call, Other, Y == Z)]) :-
    maplist(atom_concat, [same_, store_, same_, store_], [Type, Type, Function, Function], [A, B, Gives, Stores]),
    Same =.. [A, +Type, [-Type]],
    Store =.. [B, +Type, -Type],
    Call =.. [A, X, Y],
    Other =.. [B, X, Z].

:- discontiguous(same/3).
same(int8, int8).       same(int16, int16).     same(int32, int32).     same(int64, int64).
same(uint8, uint8).     same(uint16, uint16).   same(uint32, uint32).   same(uint64, uint64).
same(short, int16).     same(int, int32).       same(long, int64).      same(ssize_t, int64).
same(ushort, uint16).   same(uint, uint32).     same(ulong, uint64).    same(size_t, uint64).
same(integer, int64).   same(positive, int64).  same(pointer, uint64).  same(atom, int64).
same(float, double).    same(double, double).   same(number, double).   same(float32, float).
same(boolean, int64).   same(bool, bool).
same(char, int64).      same(code, int64).      same(byte, int64).
same(in_char, int64).   same(in_code, int64).   same(in_byte, int64).
same(string, text).     same(chars, text).      same(codes, text).

:- foreign(low_int8(+uint64, [-int8]), [fct_name(same_uint64)]).
:- foreign(low_uint16(+uint64, [-uint16]), [fct_name(same_uint64)]).
:- foreign(low_int(+uint64, [-int]), [fct_name(same_uint64)]).
:- foreign(low_bool(+uint64, [-bool]), [fct_name(same_uint64)]).
:- foreign(low_test(+uint64), [fct_name(same_uint64)]).
:- foreign(to_char(+long, -char), [fct_name(store_int64), return(none)]).
:- foreign(to_byte(+long, -byte), [fct_name(store_int64), return(none)]).
:- foreign(to_positive(+long, -positive), [fct_name(store_int64), return(none)]).
:- foreign(to_atom(+long, -atom), [fct_name(store_int64), return(none)]).
:- foreign(widen(+int8, +uint8, +int16, [-int])).
:- foreign(halve(+integer, -integer)).
:- foreign(successor(?integer, ?integer)).
:- foreign(defaults(?string, ?float)).
:- foreign(join([-owned(string)], +string, +codes, +chars)).
:- foreign(two_texts(+int, -owned(string), -owned(chars)), [return(none)]).
:- foreign(leave_alone(-long), [return(none)]).
:- foreign(mixed(+int8, +double, +uint16, +float32, +string, +double, +long, +double, +int, +double, +long, +double,
                 +int8, +double, +long, +float32, +uint8, +float32, -int, +double, +int16, +float32, +bool,
                 [-string])).
:- foreign(widest(+long, +long, +long, +long, +long, +long, +long,
                  +double, +double, +double, +double, +double, +double, +double,
                  +int, +int, +int, +int, +int, +int, +int,
                  +float32, +float32, +float32, +float32, +float32, +float32, +float32,
                  +short, +short, +short, +short, +short, +short, +short,
                  +double, +double, +double, +double, +double, +double, +double,
                  +long, +long, +long, +long, +long, +long, +long,
                  +float32, +float32, +float32, +float32, +float32, +float32, +float32,
                  +int8, +int8, +int8, +int8, +int8, +int8, +int8, [-long])).
:- foreign(aligned0([-bool])).
:- foreign(aligned7(+long, +long, +long, +long, +long, +long, +long, [-bool])).
:- foreign(aligned9(+long, +long, +long, +long, +long, +long, +long, +long, +long, [-bool])).
:- foreign(scramble, [return(none)]).
:- foreign(counter_new([-pointer])).
:- foreign(counter_none([-pointer])).
:- foreign(counter_add(+pointer, +long, [-long])).

:- use_foreign_library(library).

% The first call of a function takes the slow path, so each goal runs twice.
twice(Goal) :- \+ \+ Goal, Goal.

keeps(Type, Values) :- forall(member(X, Values), twice((same(Type, X, Y), Y == X))).
refuses(Type, X, Error) :- raises(same(Type, X, _), Error).

integers(Types, Least, Greatest) :-
    Small is 1 << 60,
    findall(X, (member(Edge, [Least, -Small, 0, Small, Greatest]), member(Step, [-1, 0, 1]), X is Edge + Step), All),
    Huge is 1 << 200,
    forall((member(Type, Types), member(X, [Huge|All])),
           (   X >= Least, X =< Greatest
           ->  keeps(Type, [X])
           ;   refuses(Type, X, representation_error(Type))
           )).

fold(X, Sum0, Sum) :- Sum is (Sum0 * 3 + X) mod 1000003.

% Integers, floats and terms are all live across the call.
survive(0, A, B, X, Y, T, r(A, B, X, Y, T)) :- !.
survive(N, A, B, X, Y, T, R) :-
    A1 is A + N, B1 is B - N, X1 is X + 0.5, Y1 is Y * 1.0 + X1,
    scramble,
    same_double(X1, X2),
    scramble,
    Y2 is Y1 - X2 + 1.0, M is N - 1,
    survive(M, A1, B1, X2, Y2, T, R).

case(signed) :-
    integers([int8], -128, 127),
    integers([int16, short], -32768, 32767),
    integers([int32, int], -(1 << 31), (1 << 31) - 1),
    integers([int64, long, ssize_t, integer], -(1 << 63), (1 << 63) - 1).
case(unsigned) :-
    integers([uint8], 0, 255),
    integers([uint16, ushort], 0, 65535),
    integers([uint32, uint], 0, (1 << 32) - 1),
    integers([uint64, ulong, size_t, pointer], 0, (1 << 64) - 1).
case(positive) :- keeps(positive, [0, 9223372036854775807]), refuses(positive, -1, domain_error(not_less_than_zero, -1)).
case(floats) :-
    Inf is inf, Nan is nan,
    forall(member(Type, [float, double, float32]), keeps(Type, [0.0, -0.0, 1.5, Inf, Nan])),
    keeps(double, [1.0e308, 5.0e-324]),
    twice(same(float32, 0.1, 0.10000000149011612)),
    twice(same(double, 9007199254740993, 9007199254740992.0)),
    refuses(float32, -1.0e39, representation_error(float32)),
    Huge is 1 << 2000, refuses(double, Huge, evaluation_error(float_overflow)).
case(numbers) :- keeps(number, [3, 2.5, 1.0e300]), same(number, 2.0, X), X == 2, refuses(number, a, type_error(number, a)).
case(booleans) :- forall(member(T, [bool, boolean]), (keeps(T, [true, false]), refuses(T, 1, type_error(boolean, 1)))).
case(atoms) :- keeps(atom, [a, [], 'ü ü']), refuses(atom, 1, type_error(atom, 1)).
case(characters) :-
    keeps(char, [a, '€']), keeps(code, [0, 0x10ffff]), keeps(byte, [0, 255]),
    keeps(in_char, [a, end_of_file]), keeps(in_code, [-1, 97]), keeps(in_byte, [-1, 255]),
    refuses(char, end_of_file, type_error(character, end_of_file)),
    refuses(code, -1, representation_error(character_code)),
    refuses(byte, 256, type_error(byte, 256)),
    refuses(in_byte, -2, type_error(in_byte, -2)).
case(text) :-
    keeps(string, ['', 'añb€𝄞']), keeps(chars, [[], [a, 'ñ']]), keeps(codes, [[], [97, 8364]]),
    refuses(codes, f(x), type_error(list, f(x))),
    length(Long, 3000), maplist(=(x), Long), join(All, a, Long, Long), atom_length(All, 6001).
case(unused_bits) :-
    twice((low_int8(0x1234580, A), low_uint16(0xffff0001, B), low_int(0x1ffffffff, C), low_bool(0x100, D))),
    [A, B, C, D] == [-128, 1, -1, false],
    twice((\+ low_test(0x100000000), low_test(0x100))),
    twice(widen(-1, 255, -300, -46)).
case(bad_outputs) :-
    twice(raises(to_char(0xd800, _), representation_error(character_code))),
    twice(raises(to_byte(256, _), representation_error(byte))),
    twice(raises(to_positive(-1, _), representation_error(positive))),
    twice(raises(to_atom(0x7fffffff, _), representation_error(atom))).
case(bound_outputs) :-
    twice((halve(8, 4), \+ halve(8, 5), \+ halve(7, _), raises(halve(8, a), type_error(integer, a)))).
case(outputs_start_at_zero) :- twice((store_long(5, _), leave_alone(X))), X == 0.
case(either_way) :-
    twice((successor(1, A), successor(B, 1), successor(1, 2))), A-B == 2-0,
    \+ successor(1, 3), \+ successor(_, _), raises(successor(a, _), type_error(integer, a)),
    defaults(T, F), T-F == none-0.5, defaults("ab", G), G == 0.25.
case(owned) :-
    join(X, a, "b", [c]), X == abc,
    two_texts(3, one, [t, w, o]), \+ two_texts(1, _, _), \+ two_texts(2, _, _),
    raises(two_texts(7, _, _), representation_error(character)).
case(mixed) :-
    twice(mixed(-1, 2.5, 3, 4.5, five, 6, -7, 8.5, 9, 10.5, 11, 12.5, -13, 14.5, 15, 16.5, 217, 18.5, N, 19.5, -20,
                21.5, true, Line)),
    Line == '-1 2.5 3 4.5 five 6 -7 8.5 9 10.5 11 12.5 -13 14.5 15 16.5 217 18.5 19.5 -20 21.5 1',
    atom_length(Line, N).
case(widest) :-
    numlist(1, 63, Args), foldl(fold, Args, 0, Sum), append(Args, [Sum], All), Goal =.. [widest|All], twice(Goal).
case(alignment) :-
    twice((aligned0(true), aligned7(1, 2, 3, 4, 5, 6, 7, true), aligned9(1, 2, 3, 4, 5, 6, 7, 8, 9, true))).
case(registers) :- survive(10, 0, 0, 0.0, 0.0, t(V), R), R == r(55, -55, 5.0, 10.0, t(V)).
case(pointers) :-
    counter_new(P), counter_add(P, 2, _), counter_add(P, 3, 5), counter_none(Null), Null == 0, counter_add(Null, 1, -1).
