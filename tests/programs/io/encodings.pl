% Text reads the same however it was saved, also where a character straddles two blocks.
:- initialization(main).

main :-
    forall(saved(Options, Text), round_trip(Options, Text)),
    forall(raw(Bytes, Options), decode(Bytes, Options)),
    open(f, write, S, [encoding(iso_latin_1)]),
    catch(write(S, 'a€'), error(Error, context(_, Why)), true),
    writeq(Error-Why), nl.

saved([encoding(Encoding), bom(Mark), newline(Newline)], "café('€ 𝄞').\n") :-
    member(Encoding-Mark, [utf8-false, utf8-true, utf16le-true, utf16be-true, utf16le-false, utf16be-false,
                           utf32le-true, utf32be-true]),
    member(Newline, [posix, dos]).
saved([encoding(iso_latin_1), newline(dos)], "café(ñ).\n").
saved([encoding(windows_1252)], "café('€“”').\n").

round_trip(Options, Line) :-
    open(f, write, Out, Options),
    forall(between(1, 9000, _), format(Out, "~s", [Line])),
    close(Out),
    open(f, read, In),
    stream_property(In, encoding(Encoding)),
    stream_property(In, bom(Mark)),
    read(In, Term),
    get_char(In, '\n'),
    append(Text, "\n", Line),
    ( forall(between(2, 9000, _), read_line_to_codes(In, Text)), at_end_of_stream(In) -> Same = same ; Same = differs ),
    close(In),
    writeq([Encoding, Mark, Term, Same]), nl.

raw([], []).
raw([0xef, 0xbb, 0xbf], []).
raw([0xef, 0xbb, 0xbf, 0'a], [bom(false)]).
raw([0xef, 0xbb, 0xbf, 0'a], [encoding(utf8)]).
raw([0xef, 0xbb, 0xbf, 13, 10], [encoding(octet)]).
raw([0'a, 13, 0'b, 13, 10, 13], []).
raw([0'a, 13, 10], [newline(posix)]).
raw([0'a, 0], []).
raw([0'a, 0'b, 0'c, 0, 0'd, 0'e, 0'f, 0], []).
raw([0xc3, 0xa9, 0xe9, 0'a, 0xc3], []).
raw([0xc3, 0xa9, 0xe9, 0'a, 0xc3], [encoding(utf8)]).
raw([0xc3, 0xa9], [encoding(iso_latin_1)]).
raw([0xff, 0xfe, 0, 0xd8, 0'a, 0, 0'b], []).

decode(Bytes, Options) :-
    open(f, write, Out, [type(binary)]),
    forall(member(Byte, Bytes), put_byte(Out, Byte)),
    close(Out),
    open(f, read, In, Options),
    codes(In, Codes),
    close(In),
    writeq((Bytes-Options -> Codes)), nl.

codes(In, Codes) :-
    catch(get_code(In, Code), error(representation_error(character), _), Code = bad),
    ( Code == -1 -> Codes = [] ; Codes = [Code|Rest], codes(In, Rest) ).
