% Functions of libc and libm, which need no use_foreign_library/1.

:- include(cases).

:- foreign(cos(+float, [-float])).
:- foreign(pow(+double, +double, [-double])).
:- foreign(c_sqrt(+float, [-float]), [fct_name(sqrt)]).
:- foreign(c_log(+float, [-float]), [fct_name(log)]).
:- foreign(sqrtf(+float32, [-float32])).
:- foreign(frexp(+double, -int, [-double])).
:- foreign(modf(+number, -number, [-number])).
:- foreign(sincos(+double, -double, -double), [return(none)]).
:- foreign(labs(+long, [-long])).
:- foreign(c_abs(+int, [-int]), [fct_name(abs)]).
:- foreign(strlen(+string, [-size_t])).
:- foreign(strchr(+string, +char, [-string])).
:- foreign(strdup(+string, [-owned(codes)])).
:- foreign(text_at(+pointer, [-owned(string)]), [fct_name(strdup)]).
:- foreign(strtoull(+string, -string, +int, [-uint64])).
:- foreign(toupper(+char, [-char])).
:- foreign(isdigit(+char)).
:- foreign(calloc(+size_t, +size_t, [-pointer])).
:- foreign(memset(+pointer, +byte, +size_t), [return(none)]).
:- foreign(strcpy(+pointer, +string), [return(none)]).
:- foreign(free(+pointer), [return(none)]).
:- foreign(srand(+uint), [return(none)]).
:- foreign(rand([-int])).

% The sum stays in a register across the call, and the count is compared with one from Prolog.
cosines(0, Sum, Sum) :- !.
cosines(N, Sum0, Sum) :-
    X is N / 100.0,
    cos(X, Y),
    Sum1 is Sum0 + X * Y,
    M is N - 1,
    cosines(M, Sum1, Sum).

own_cosines(0, Sum, Sum) :- !.
own_cosines(N, Sum0, Sum) :-
    Sum1 is Sum0 + N / 100.0 * cos(N / 100.0),
    M is N - 1,
    own_cosines(M, Sum1, Sum).

kind(Char, digit) :- isdigit(Char), !.
kind(_, other).

% Each call of rand/1 must happen once, even where its result is not used or its clause fails.
third(_) :- rand(_), fail.
third(X) :- rand(_), rand(X).

context(Goal, Context) :- catch(Goal, error(_, context(Context, _)), true).

case(cos) :- cos(0.0, 1.0), cos(0, X), X == 1.0, cos(1.0, Y), Y =:= cos(1.0), \+ cos(0.0, 2.0).
case(loop) :- cosines(300, 0.0, Sum), own_cosines(300, 0.0, Sum).
case(two_floats) :- pow(2, 0.5, X), X =:= sqrt(2), Big is 1 << 70, pow(Big, 1, Y), Y =:= Big.
case(not_finite) :- c_sqrt(-1.0, X), Nan is nan, X == Nan, c_log(0.0, Y), Y =:= -inf.
case(narrow_float) :- sqrtf(2.25, 1.5), sqrtf(2, X), X == 1.4142135381698608.
case(outputs) :- frexp(48.0, 6, 0.75), sincos(0.0, S, C), S-C == 0.0-1.0, \+ sincos(0.0, X, X).
case(whole_numbers) :- modf(2.5, Whole, Part), Whole-Part == 2-0.5.
case(integers) :- c_abs(-7, 7), labs(-9223372036854775807, X), X == 9223372036854775807.
case(text) :- strlen(hello, 5), strlen("né", 3), strlen([a, b], 2), strlen("", 0), strlen('', 0).
case(result_inside_argument) :- strchr('key=välue', =, X), X == '=välue'.
case(null_text_fails) :- \+ strchr(abc, z, _).
case(owned_text) :- strdup('é', Codes), Codes == [233].
case(text_output) :- strtoull('18446744073709551615 left', Rest, 10, N), Rest-N == ' left'-18446744073709551615.
case(characters) :- toupper(a, 'A'), maplist(kind, ['1', x], [digit, other]).
case(buffer) :- calloc(16, 1, P), strcpy(P, hello), memset(P, 0'j, 1), text_at(P, X), free(P), X == jello.
case(null_pointer) :- free(0).
case(effects) :- srand(7), rand(_), rand(_), rand(X), srand(7), third(Y), X == Y.
case(meta_call) :- G = cos(0.0), call(G, 1.0), findall(N, (member(T, [a, bc]), strlen(T, N)), [1, 2]).
case(threads) :-
    own_cosines(50, 0.0, Sum),
    findall(Id, (between(1, 3, _), thread_create((cosines(50, 0.0, Sum), strchr(abc, b, bc)), Id)), Ids),
    forall(member(Id, Ids), thread_join(Id, true)).
case(unbound) :- raises(cos(_, _), instantiation_error), raises(strlen([a|_], _), instantiation_error).
case(types) :-
    raises(cos(a, _), type_error(float, a)),
    raises(cos(0.0, 1), type_error(float, 1)),
    raises(labs(1.0, _), type_error(integer, 1.0)),
    raises(strlen(1, _), type_error(atom, 1)),
    raises(toupper(ab, _), type_error(character, ab)).
case(ranges) :-
    raises(c_abs(2147483648, _), representation_error(int)),
    raises(labs(9223372036854775808, _), representation_error(long)),
    raises(calloc(-1, 1, _), representation_error(size_t)),
    raises(sqrtf(1.0e39, _), representation_error(float32)).
case(nul) :- raises(strlen([0'a, 0], _), domain_error(c_string, [0'a, 0])).
case(cyclic_text) :- L = [a|L], raises(strlen(L, _), type_error(text, _)).
case(not_utf8) :-
    calloc(2, 1, P), memset(P, 255, 1), raises(text_at(P, _), representation_error(character)), free(P).
case(errors_name_the_predicate) :- context(c_abs(a, _), Context), Context == c_abs/2.
case(properties) :-
    predicate_property(cos(_, _), foreign), predicate_property(cos(_, _), static),
    \+ predicate_property(cos(_, _), built_in), \+ predicate_property(kind(_, _), foreign),
    current_predicate(cos/2).
case(static) :- raises(assertz(cos(1, 2)), permission_error(modify, static_procedure, cos/2)).
case(listing) :- listing(c_abs/2).
