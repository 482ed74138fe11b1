%% library(readutil)
% Reading whole lines, streams and files.

%! read_line_to_codes(+Stream, -Line, ?Tail)
%  Line is the next line with its line end, followed by Tail; at the end of the input, Tail is [].
read_line_to_codes(Stream, Line, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Tail = [],
        Line = []
    ;   Line = [Code|Rest],
        (   Code =:= 0'\n
        ->  Rest = Tail
        ;   read_line_to_codes(Stream, Rest, Tail)
        )
    ).

%! read_stream_to_codes(+Stream, -Codes, ?Tail)
%  Codes is the rest of the input, followed by Tail.
read_stream_to_codes(Stream, Codes, Tail) :-
    read_stream_to_codes(Stream, All),
    append(All, Tail, Codes).

%! read_file_to_codes(+File, -Codes, +Options)
%  Codes is the text of File. Options are tail(Tail) and those of open/4.
read_file_to_codes(File, Codes, Options) :-
    option(tail(Tail), Options, []),
    '$reading_file'(File, Options, Stream, system:read_stream_to_codes(Stream, Codes, Tail)).

%! read_file_to_string(+File, -String, +Options)
%  String is the text of File. Options are those of open/4.
read_file_to_string(File, String, Options) :-
    read_file_to_codes(File, Codes, Options),
    string_codes(String, Codes).

%! read_file_to_terms(+File, -Terms, +Options)
%  Terms holds the terms of File. Options are tail(Tail) and those of open/4.
read_file_to_terms(File, Terms, Options) :-
    option(tail(Tail), Options, []),
    '$reading_file'(File, Options, Stream, system:read_remaining_terms(Stream, Found, Tail)),
    Terms = Found.

read_remaining_terms(Stream, Terms, Tail) :-
    read(Stream, Term),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        read_remaining_terms(Stream, More, Tail)
    ).

%! '$reading_file'(+File, +Options, -Stream, :Goal)
%  Calls Goal once with File open, by those of Options that are for open/4.
'$reading_file'(File, Options, Stream, Goal) :-
    findall(Option, ( member(Option, [encoding(_), type(_), bom(_)]), option(Option, Options) ), Opening),
    (   compound(File),
        \+ is_list(File)
    ->  absolute_file_name(File, Path, [access(read)|Options])
    ;   Path = File
    ),
    setup_call_cleanup(open(Path, read, Stream, Opening), once(Goal), close(Stream)).

%! open_null_stream(-Stream)
%  Opens an output stream that counts what it is given, and keeps nothing.
open_null_stream(Stream) :-
    open('/dev/null', write, Stream).
