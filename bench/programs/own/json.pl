% Parsing with a DCG: writes a JSON document of 4,096 records as codes and reads it back.

:- include('../driver.pl').

:- set_prolog_flag(double_quotes, codes).

answer(parsed(Length)) :-
    document(12, 1, Document),
    phrase(emit(Document), Codes),
    phrase(value(Parsed), Codes),
    Parsed == Document,
    length(Codes, Length).

document(0, Id, object(["id"-number(Id), "name"-text("some name"), "next"-null])) :-
    !.
document(Depth, Id, array([Left, Right])) :-
    Below is Depth - 1,
    Even is 2 * Id,
    Odd is Even + 1,
    document(Below, Even, Left),
    document(Below, Odd, Right).

emit(null) --> "null".
emit(number(N)) --> { number_codes(N, Codes) }, verbatim(Codes).
emit(text(Codes)) --> "\"", verbatim(Codes), "\"".
emit(array([Item|Items])) --> "[", emit(Item), emit_rest(Items), "]".
emit(object([Pair|Pairs])) --> "{ ", emit(Pair), emit_rest(Pairs), " }".
emit(Key-Value) --> emit(text(Key)), ": ", emit(Value).

emit_rest([]) --> [].
emit_rest([Item|Items]) --> ", ", emit(Item), emit_rest(Items).

verbatim([]) --> [].
verbatim([Code|Codes]) --> [Code], verbatim(Codes).

value(Value) --> blanks, bare_value(Value), blanks.

bare_value(null) --> "null", !.
bare_value(text(Codes)) --> "\"", !, characters(Codes).
bare_value(array([Item|Items])) --> "[", !, value(Item), items(Items).
bare_value(object([Pair|Pairs])) --> "{", !, pair(Pair), pairs(Pairs).
bare_value(number(N)) --> digit(First), digits(First, N).

items([Item|Items]) --> ",", !, value(Item), items(Items).
items([]) --> "]".

pairs([Pair|Pairs]) --> ",", !, pair(Pair), pairs(Pairs).
pairs([]) --> "}".

pair(Key-Value) --> value(text(Key)), ":", value(Value).

characters([]) --> "\"", !.
characters([Code|Codes]) --> [Code], characters(Codes).

digits(N0, N) --> digit(D), !, { N1 is N0 * 10 + D }, digits(N1, N).
digits(N, N) --> [].

digit(D) --> [Code], { Code >= 0'0, Code =< 0'9, D is Code - 0'0 }.

blanks --> " ", !, blanks.
blanks --> [].
