%% library(json, http/json)
% Reading JSON. An object is json([Key=Value, ...]), an array a list, a string an atom, and the
% constants are @(true), @(false) and @(null).

%! json_read(+Stream, -Term)
%! json_read(+Stream, -Term, +Options)
%  Term is the next value. Options are null(T), true(T), false(T), string(atom|string|codes) and
%  end_of_file(T).
json_read(Stream, Term) :-
    json_read(Stream, Term, []).
json_read(Stream, Term, Options) :-
    '$json_constants'(Options, Constants),
    option(string(Kind), Options, atom),
    must_be(oneof([atom, string, codes]), Kind),
    json_token(Stream, Code),
    (   Code =:= -1,
        option(end_of_file(End), Options),
        End \== error
    ->  Term = End
    ;   json_value(Code, Stream, Kind-Constants, Value),
        Term = Value
    ).

%! '$json_constants'(+Options, -Pairs)
%  Pairs holds Name-Term for null, true and false.
'$json_constants'(Options, [null-Null, true-True, false-False]) :-
    option(null(Null), Options, @(null)),
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)).

%! atom_json_term(?Text, ?Term, +Options)
%  Text is Term in JSON. When it is made, as(atom|string|codes|chars) gives its type.
atom_json_term(Text, Term, Options) :-
    (   nonvar(Text)
    ->  setup_call_cleanup(system:open_string(Text, Stream), system:json_read(Stream, Term, Options), close(Stream))
    ;   option(as(Kind), Options, atom),
        must_be(oneof([atom, string, codes, chars]), Kind),
        Sink =.. [Kind, Text],
        with_output_to(Sink, ( current_output(Stream), system:json_write(Stream, Term, Options) ))
    ).

% The next code that is not layout.
json_token(Stream, Code) :-
    get_code(Stream, Next),
    (   json_layout(Next)
    ->  json_token(Stream, Code)
    ;   Code = Next
    ).

json_layout(32).
json_layout(0'\t).
json_layout(0'\n).
json_layout(0'\r).

json_fault(Stream, Fault) :-
    line_count(Stream, Line),
    line_position(Stream, Column),
    character_count(Stream, Offset),
    throw(error(syntax_error(json(Fault)), stream(Stream, Line, Column, Offset))).

json_value(Code, Stream, Style, Value) :-
    (   Code =:= 0'"
    ->  json_text(Stream, Codes),
        Style = Kind-_,
        json_text_as(Kind, Codes, Value)
    ;   Code =:= 0'{
    ->  Value = json(Members),
        json_members(Stream, Style, Members)
    ;   Code =:= 0'[
    ->  json_elements(Stream, Style, Value)
    ;   (   Code =:= 0'-
        ;   Code >= 0'0,
            Code =< 0'9
        )
    ->  json_number(Stream, Code, Value)
    ;   json_constant(Code, Name, Letters)
    ->  (   maplist(get_code(Stream), Letters)
        ->  Style = _-Constants,
            memberchk(Name-Value, Constants)
        ;   json_fault(Stream, json_expected(Name))
        )
    ;   Code =:= -1
    ->  json_fault(Stream, unexpected_end_of_file)
    ;   json_fault(Stream, illegal_json)
    ).

json_constant(0'n, null, "ull").
json_constant(0't, true, "rue").
json_constant(0'f, false, "alse").

json_text_as(atom, Codes, Atom) :- atom_codes(Atom, Codes).
json_text_as(string, Codes, String) :- string_codes(String, Codes).
json_text_as(codes, Codes, Codes).

json_elements(Stream, Style, Values) :-
    json_token(Stream, Code),
    (   Code =:= 0']
    ->  Values = []
    ;   Values = [Value|More],
        json_value(Code, Stream, Style, Value),
        json_token(Stream, Next),
        (   Next =:= 0',
        ->  json_elements(Stream, Style, More)
        ;   Next =:= 0']
        ->  More = []
        ;   json_fault(Stream, illegal_array)
        )
    ).

json_members(Stream, Style, Members) :-
    json_token(Stream, Code),
    (   Code =:= 0'}
    ->  Members = []
    ;   Code =\= 0'"
    ->  json_fault(Stream, illegal_json)
    ;   Members = [Key=Value|More],
        json_text(Stream, Codes),
        atom_codes(Key, Codes),
        (   json_token(Stream, 0':)
        ->  json_token(Stream, First),
            json_value(First, Stream, Style, Value)
        ;   json_fault(Stream, illegal_object)
        ),
        json_token(Stream, Next),
        (   Next =:= 0',
        ->  json_members(Stream, Style, More)
        ;   Next =:= 0'}
        ->  More = []
        ;   json_fault(Stream, illegal_object)
        )
    ).

json_number(Stream, First, Number) :-
    json_number_codes(Stream, Others),
    (   number(Number, [First|Others], [])
    ->  true
    ;   json_fault(Stream, illegal_number)
    ).

json_number_codes(Stream, Codes) :-
    peek_code(Stream, Code),
    (   (   Code >= 0'0,
            Code =< 0'9
        ;   memberchk(Code, ".eE+-")
        )
    ->  get_code(Stream, _),
        Codes = [Code|More],
        json_number_codes(Stream, More)
    ;   Codes = []
    ).

json_text(Stream, Codes) :-
    get_code(Stream, Code),
    (   Code =:= 0'"
    ->  Codes = []
    ;   Code =:= -1
    ->  json_fault(Stream, eof_in_string)
    ;   Code =\= 0'\\
    ->  Codes = [Code|More],
        json_text(Stream, More)
    ;   get_code(Stream, Letter),
        json_escape(Letter, Stream, Meant)
    ->  Codes = [Meant|More],
        json_text(Stream, More)
    ;   json_fault(Stream, illegal_string_escape)
    ).

json_escape(0'", _, 0'").
json_escape(0'\\, _, 0'\\).
json_escape(0'/, _, 0'/).
json_escape(0'b, _, 0'\b).
json_escape(0'f, _, 0'\f).
json_escape(0'n, _, 0'\n).
json_escape(0'r, _, 0'\r).
json_escape(0't, _, 0'\t).
json_escape(0'u, Stream, Code) :-
    json_unit(4, Stream, 0, High),
    (   (   High < 0xD800
        ;   High > 0xDFFF
        )
    ->  Code = High
    ;   High < 0xDC00,
        maplist(get_code(Stream), "\\u"),
        json_unit(4, Stream, 0, Low),
        Low >> 10 =:= 0xDC00 >> 10
    ->  Code is 0x10000 + ((High - 0xD800) << 10) + Low - 0xDC00
    ;   json_fault(Stream, illegal_surrogate_pair)
    ).

json_unit(Digits, Stream, Unit0, Unit) :-
    (   Digits =:= 0
    ->  Unit = Unit0
    ;   get_code(Stream, Code),
        Code >= 0,
        code_type(Code, xdigit(Weight)),
        Unit1 is 16 * Unit0 + Weight,
        Fewer is Digits - 1,
        json_unit(Fewer, Stream, Unit1, Unit)
    ).
