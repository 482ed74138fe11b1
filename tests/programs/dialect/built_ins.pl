% options: --dialect swi
% What SWI-Prolog's dialect does in its own way, and the built-ins that come from it.
:- initialization(main).

tag(T), mark(T) --> [_].
mark(T) --> [<, T].

ending(Before, Goal, After, Why) :-
    nb_setval(why, none),
    catch(( setup_call_catcher_cleanup(true, Goal, Before, nb_setval(why, Before)), After -> true ; true ), _, true),
    nb_getval(why, Why).

fields(Text, Separators, Padding, Fields) :-
    open_string(Text, In),
    findall(End-Field, ( between(1, 3, _), read_string(In, Separators, Padding, End, Field) ), Fields).

in_ascii(Term, Text) :-
    setup_call_cleanup(open('ascii.txt', write, Out, [encoding(ascii)]),
                       format(Out, "~k ~W", [Term, Term, [quoted(true), character_escapes_unicode(false)]]),
                       close(Out)),
    read_file_to_string('ascii.txt', Text, []).

case(findall(L, findnsols(2, X, member(X, [a, b, c, d]), L), _)).
case(findall(L, findnsols(2, X, ( between(1, 3, X), X < 3 ), L), _)).
case(findall(L, ( duplicate_term(count(1), C), findnsols(C, X, between(1, 5, X), L), nb_setarg(1, C, 3) ), _)).
case(findnsols(3, f(X, X, _), true, _, tail)).
case(findnsols(0, _, throw(never), _)).
case(findnsols(-2, _, true, _)).
case(ending(_, true, true, _)).
case(ending(_, fail, true, _)).
case(ending(_, between(1, 9, _), true, _)).
case(ending(_, throw(inner), true, _)).
case(ending(_, between(1, 9, _), throw(outer), _)).
case(ending(fail, true, true, _)).
case(numbervars(g(_, X, X), 3, _, [singletons(true), functor_name(v)])).
case(( put_attr(X, m, 1), numbervars(g(X, _), 0, _, [attvar(skip), functor_name(v)]), del_attrs(X) )).
case(numbervars(_, 0, _, [singletons(perhaps)])).
case(copy_term([X], p(X, _, X), _, _)).
case(( freeze(X, fail), copy_term_nat(X, p(X, _), a, _), del_attrs(X) )).
case(findall(N, ( freeze(X, m:b), freeze(X, m:a), freeze(X, m:b), frozen(X, (freeze(_, N), freeze(_, _))) ), _)).
case(nonground(f(a, g(_), _), _)).
case(include(is_most_general_term, [p(_, _), p(X, X), p(a), 7, q, [_, _], [_|_]], _)).
case(\+ ( variant_hash(p(X, _, X), H), variant_hash(p(Y, Y, _), H) )).
case(string_bytes("é€", _, utf8)).
case(string_bytes(_, [0, 233], utf16be)).
case(string_bytes(_, [0, 97, 0], utf16be)).
case(string_bytes("€", _, ascii)).
case(fields(" a b , c;", ",;", " ", _)).
case(findall(A-N-B, ( open_string("héllo", S), read_string(S, 2, A), read_string(S, N, B) ), _)).
case(findall(N, ( open_null_stream(S), with_output_to(S, write(four)), normalize_space(S, " a  b "),
                  character_count(S, N), close(S) ), _)).
case(term_string(_, "p(Q, R, Q)", [variable_names(_)])).
case(term_string(p('A b', X), _, [variable_names(['Name' = X])])).
case(term_string(X, _, [variable_names([lower = X])])).
case(term_string(a, _, [quoted(perhaps)])).
case(term_string(_, "1 owns 2", [module(with_operator)])).
case(term_string(owns(1, 2), _, [module(with_operator)])).
case(format(string(_), "~k", [[p(X, _, Y, Y, X), {a}]])).
case(format(atom(_), "~k", [[é, ж]])).
case(in_ascii(p(é, "ж"), _)).
case(phrase(tag(b), [a, z], _)).
case(( _ is max(nan, 2), _ is min(0.5, nan) )).
case(arg(-3, f(a), _)).
case(char_code(_, -7)).
case(current_op(high, _, _)).
case(current_output(no_such_alias)).
case(open(file, read, _, [eof_action(odd)])).
case(sort(3, @<, [p(1, 2)], _)).
case(sort(p(1), @<, [], _)).
case(\+ ( assertz(passing, R), erase(R), erase(R) )).
case(( set_prolog_flag(stack_limit, 4 000 000), length(_, 50 000 000) )).
case(( set_prolog_flag(stack_limit, 100 000 000), \+ \+ assert_large,
       set_prolog_flag(stack_limit, 1 000 000), retractall(large(_)), \+ large(_) )).

assert_large :- numlist(1, 300 000, List), assertz(( large(X) :- member(X, List) )).

:- op(700, xfx, with_operator:owns).

main :-
    forall(case(Goal),
           (   catch(( Goal -> Result = Goal ; Result = failed(Goal) ), error(Result, _), true),
               numbervars(Result, 0, _), print(Result), nl
           )).
