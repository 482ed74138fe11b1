% GNU Prolog's predicates for streams.

%! read_token(?Token)
%  As read_token/2, from the current input.
read_token(Token) :-
    current_input(Stream),
    read_token(Stream, Token).

%! read_atom(?Atom)
%! read_atom(+Stream, ?Atom)
%  Reads a token, which must be an atom.
read_atom(Atom) :-
    current_input(Stream),
    read_atom(Stream, Atom).
read_atom(Stream, Atom) :-
    read_token(Stream, Token),
    (   atom(Token)
    ->  Atom = Token
    ;   unexpected_token(atom_expected, read_atom/2, Token)
    ).

%! read_integer(?Integer)
%! read_integer(+Stream, ?Integer)
%  Reads an integer, with its sign if it has one.
read_integer(Integer) :-
    current_input(Stream),
    read_integer(Stream, Integer).
read_integer(Stream, Integer) :-
    read_signed_token(Stream, Token),
    (   integer(Token)
    ->  Integer = Token
    ;   unexpected_token(integer_expected, read_integer/2, Token)
    ).

%! read_number(?Number)
%! read_number(+Stream, ?Number)
%  Reads a number, with its sign if it has one.
read_number(Number) :-
    current_input(Stream),
    read_number(Stream, Number).
read_number(Stream, Number) :-
    read_signed_token(Stream, Token),
    (   number(Token)
    ->  Number = Token
    ;   unexpected_token(number_expected, read_number/2, Token)
    ).

read_signed_token(Stream, Token) :-
    read_token(Stream, First),
    (   First == (-),
        peek_code(Stream, Code),
        between(0'0, 0'9, Code)
    ->  read_token(Stream, Number),
        Token is -Number
    ;   Token = First
    ).

unexpected_token(Fault, Reader, Token) :-
    format(atom(Detail), 'found ~q', [Token]),
    throw(error(syntax_error(Fault), context(Reader, Detail))).

%! get_key(?Code)
%! get_key(+Stream, ?Code)
%  As get_code, but at a terminal it shows the key and does not wait for the end of the line.
get_key(Code) :-
    current_input(Stream),
    get_key(Stream, Code).
get_key(Stream, Code) :-
    (   '$read_key'(Stream, Key)
    ->  (   Key >= 0
        ->  put_code(user_output, Key),
            flush_output(user_output)
        ;   true
        ),
        Code = Key
    ;   get_code(Stream, Code)
    ).

%! get_key_no_echo(?Code)
%! get_key_no_echo(+Stream, ?Code)
%  As get_key, without showing the key.
get_key_no_echo(Code) :-
    current_input(Stream),
    get_key_no_echo(Stream, Code).
get_key_no_echo(Stream, Code) :-
    (   '$read_key'(Stream, Key)
    ->  Code = Key
    ;   get_code(Stream, Code)
    ).

%! display(+Stream, ?Term)
%  As display/1, to Stream.
display(Stream, Term) :-
    with_output_to(string(Text), display(Term)),
    write(Stream, Text).

%! current_alias(?Stream, ?Alias)
%  Alias names Stream.
current_alias(Stream, Alias) :-
    stream_property(Stream, alias(Alias)).

%! current_stream(?Stream)
%  Stream is open.
current_stream(Stream) :-
    stream_property(Stream, mode(_)).

%! add_stream_alias(+Stream, +Alias)
%  Gives Stream an alias that no stream has.
add_stream_alias(Stream, Alias) :-
    must_be(atom, Alias),
    (   is_stream(Alias)
    ->  permission_error(add_alias, source_sink, alias(Alias))
    ;   set_stream(Stream, alias(Alias))
    ).

%! set_stream_type(+Stream, +Type)
%  Makes Stream a text or a binary stream.
set_stream_type(Stream, Type) :-
    set_stream(Stream, type(Type)).

%! set_stream_eof_action(+Stream, +Action)
%  Says what a read past the end of Stream does.
set_stream_eof_action(Stream, Action) :-
    set_stream(Stream, eof_action(Action)).

%! set_stream_buffering(+Stream, +Buffering)
%  Buffering is none, line or block.
set_stream_buffering(Stream, Buffering) :-
    must_be(oneof([none, line, block]), Buffering),
    memberchk(Buffering-Value, [none-false, line-line, block-full]),
    set_stream(Stream, buffer(Value)).
