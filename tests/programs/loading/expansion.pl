% Grammar rules, phrase/2,3, expand_term/2 and the term_expansion/2 hook.

term_expansion(twice(Fact), [Fact, Fact]).
term_expansion(nothing, []).
term_expansion(word(Word), (word --> [Word])).
term_expansion(say(Text), (:- write(Text), nl)).

twice(fact(_)).
nothing.
word(hello).
say(expanded).

digits([Digit|Digits]) --> [Digit], { integer(Digit) }, !, digits(Digits).
digits([]) --> [].

peek(Next), [Next] --> [Next].

case(findall(x, fact(_), _)).
case(phrase(word, [hello])).
case(phrase(digits(_), [1, 2, a], _)).
case(phrase((peek(_), [a], \+ [c], ( [x] | call(word) ; [b] )), [a, b])).
case(phrase(([_], !, { true } ; []), [a], _)).
case(phrase(({ member(_, [1, 2]), ! } ; []), [])).
case(phrase([], _, [a])).
case(phrase("ab", _)).
case(phrase(_, [])).
case(phrase(1, [])).
case(phrase(([a], 1), [])).
case(phrase([a|b], _)).
case(phrase(word, a)).
case(expand_term((a --> [x], b), _)).
case(expand_term(twice(word(x)), _)).
case(expand_term(plain(_), _)).
case(expand_term((1 --> a), _)).

:- initialization(main).

main :-
    forall(case(Goal), catch(forall(Goal, show(Goal)), error(Formal, _), show(Formal))),
    Cyclic = f(Cyclic),
    phrase(([Cyclic], []), [_]),
    Endless = ([a], Endless),
    catch(phrase(Endless, _), error(Refusal, _), show(Refusal)).

show(Term) :-
    \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).
