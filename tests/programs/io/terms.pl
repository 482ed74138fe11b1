% Reading and writing terms, with their options.
:- initialization(main).

main :-
    forall(test(Goal), (( Goal -> true ; write(failed) ), nl)).

show(Term) :-
    \+ \+ ( numbervars(Term, 0, _), writeq(Term) ).

% Writes a term that has variables, without the digits of their names.
anonymous(Goal) :-
    with_output_to(chars(Chars), Goal),
    forall((member(C, Chars), \+ (C @>= '0', C @=< '9')), put_char(C)).

portray(secret(_)) :- write('<secret>').
portray(twice(X)) :- print(X), print(X).
portray(binds(X)) :- X = 1, op(200, xfx, made_by_portray), write(bound).
portray(fails(_)) :- write(lost), fail.
portray(throws) :- throw(ball).

test((T = ['A b'+1, '$VAR'(27), {x}, "a"], call(Write, T))) :-
    member(Write, [write, writeq, print, write_canonical, display]).
test(write_term(f('A', 1+2, '$VAR'(1), [a, b, c, d, e]), Options)) :-
    member(Options, [[], [quoted(true)], [ignore_ops(true)], [numbervars(true)], [max_depth(4)],
                     [spacing(next_argument)], [quoted(true), quoted(false)], [fullstop(true), nl(true)]]).
test(write_term((a :- b), [priority(999)])).
test((write_term(+, [fullstop(true)]), write('|'))).
test(write_term(f(X, Y, X), [variable_names(['X' = X, 'Y' = Y, 'Z' = X, 'N' = 1])])).
test((term_to_atom(f(X, _, X), A), term_to_atom(T, A), show(T))).
test(print([secret(1), f(twice(secret(2))), fails(a)])).
test((print(binds(X)), var(X))).
test((catch(print(f(throws)), Ball, true), write(Ball))).
test((X = f(X), anonymous(writeq(X)))).
test((X = [a, b|X], Y = g(Y, X), anonymous(writeq(h(X, Y))))).
test((X = [a|X], write_term(X, [max_depth(4)]))).
test((X = f(X), catch(write_term(X, [cycles(false)]), error(domain_error(D, _), _), write(D)))).
test((X = f(X, Y), Y = [X|Y], term_to_atom(X, A), read_term_from_atom(A, Z, [cycles(true)]), X == Z, write(same))).
test((shared(18, T), with_output_to(atom(A), write(T)), atom_length(A, N), write(N))).
test((open_string('f(X, _, _Y, Z, X). ', S),
      read_term(S, T, [variables(V), variable_names(N), singletons(O)]), show([T, V, N, O]))).
test((open_string(' % nothing', S), read_term(S, T, [variables(V), singletons(O)]), show([T, V, O]))).
test((open_string('a.\nf(a b).\nc. d', S), read(S, A),
      catch(read(S, _), error(E1, context(_, Why)), true), read(S, C),
      catch(read(S, _), error(E2, _), true), read(S, End), show([A, E1, Why, C, E2, End]))).
test((open_string('a b. c.', S), \+ read_term(S, _, [syntax_errors(quiet)]), read(S, T), show(T))).
test((read_term_from_atom('"ab"', T, [double_quotes(Q)]), show(T))) :- member(Q, [codes, chars, atom, string]).
test((atom_to_term('p(X, Y, X)', T, B), show(T-B))).
test((term_string(f('A', [1]), S), term_string(T, S), show(S-T))).
test((op(700, xfx, [===>, <===]), term_to_atom(T, 'a ===> b'), writeq(T), op(0, xfx, ===>), writeq(T))).
test((findall(P-S, current_op(P, S, -), Ops), writeq(Ops))).
test((char_conversion(&, ','), term_to_atom(T, 'f(a & \'&\')'), current_char_conversion(&, To),
      findall(C, current_char_conversion(C, ','), From), char_conversion(&, &), writeq([T, To, From]))).
test((char_conversion(x, y), set_prolog_flag(char_conversion, off), term_to_atom(T, x), writeq(T))).

shared(0, a) :- !.
shared(N, f(T, T)) :- M is N - 1, shared(M, T).
