%% library(csv)
% Comma-separated values (RFC 4180), as terms row(Field, ...).
%
% Options: separator(Code), strip(Bool), ignore_quotes(Bool), convert(Bool), case(preserve|up|down),
% functor(Name), arity(Count), match_arity(Bool) and skip_header(CommentStart).

%! csv_options(-Compiled, +Options)
%  Compiled holds Options in the form that csv_read_row/3 takes.
csv_options(csv_options(Separator, Strip, Unquoted, Convert, Case, Name, Arity, Match, Comment), Options) :-
    option(separator(Separator), Options, 0',),
    option(strip(Strip), Options, false),
    option(ignore_quotes(Unquoted), Options, false),
    option(convert(Convert), Options, true),
    option(case(Case), Options, preserve),
    option(functor(Name), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    option(skip_header(Comment), Options, _),
    must_be(code, Separator),
    must_be(list(boolean), [Strip, Unquoted, Convert, Match]),
    must_be(oneof([preserve, up, down]), Case),
    must_be(atom, Name).

%! csv(?Rows, ?List, ?Rest)
%! csv(?Rows, +Options, ?List, ?Rest)
%  The codes of Rows, which are written if they are ground and else read.
csv(Rows) -->
    csv(Rows, []).
csv(Rows, Options) -->
    { csv_options(Compiled, Options) },
    (   { ground(Rows) }
    ->  { must_be(list, Rows),
          arg(1, Compiled, Separator)
        },
        csv_emit_rows(Rows, Separator)
    ;   { arg(9, Compiled, Comment) },
        (   { var(Comment) }
        ->  []
        ;   { string_codes(Comment, Start) },
            csv_header(Start)
        ),
        csv_rows(Compiled, Found),
        { Rows = Found }
    ).

csv_header(Start, List, Rest) :-
    (   append(Start, Line, List)
    ->  string_without("\n", _, Line, End),
        eol(End, Next),
        csv_header(Start, Next, Rest)
    ;   List \== [],
        eol(List, Next)
    ->  csv_header(Start, Next, Rest)
    ;   Rest = List
    ).

csv_rows(Options, Rows) -->
    (   eos
    ->  { Rows = [] }
    ;   csv_row(Options, Row),
        { Rows = [Row|More] },
        csv_rows(Options, More)
    ).

csv_row(Options, Row) -->
    { Options = csv_options(_, _, _, _, _, Name, Arity, Match, _) },
    csv_fields(Options, Fields),
    { length(Fields, Count),
      (   (   Match == false
          ;   Arity = Count
          )
      ->  Row =.. [Name|Fields]
      ;   domain_error(row_arity(Arity), Count)
      )
    }.

csv_fields(Options, [Field|Fields]) -->
    { Options = csv_options(Separator, Strip, Unquoted, Convert, Case, _, _, _, _) },
    (   { Unquoted == false },
        "\""
    ->  csv_quoted(Codes)
    ;   csv_plain(Separator, Padded),
        {   Strip == true
        ->  csv_stripped(Padded, Codes)
        ;   Codes = Padded
        }
    ),
    { csv_value(Convert, Case, Codes, Field) },
    (   [Separator]
    ->  csv_fields(Options, Fields)
    ;   (   eol
        ->  []
        ;   "\r"
        ),
        { Fields = [] }
    ).

csv_quoted(Codes) -->
    [Code],
    (   { Code =\= 0'" }
    ->  { Codes = [Code|More] },
        csv_quoted(More)
    ;   "\""
    ->  { Codes = [Code|More] },
        csv_quoted(More)
    ;   { Codes = [] }
    ).

csv_plain(Separator, Codes) -->
    (   [Code],
        { Code =\= Separator,
          Code =\= 0'\n,
          Code =\= 0'\r
        }
    ->  { Codes = [Code|More] },
        csv_plain(Separator, More)
    ;   { Codes = [] }
    ).

csv_stripped(Padded, Codes) :-
    string_codes(Whole, Padded),
    split_string(Whole, '', ' \t', [Text]),
    string_codes(Text, Codes).

csv_value(Convert, Case, Codes, Value) :-
    atom_codes(Atom, Codes),
    (   Convert == true,
        csv_number(Atom, Codes, Number)
    ->  Value = Number
    ;   Case == up
    ->  upcase_atom(Atom, Value)
    ;   Case == down
    ->  downcase_atom(Atom, Value)
    ;   Value = Atom
    ).

csv_number(Atom, Codes, Number) :-
    Codes = [First|_],
    First > 32,
    First =< 0'9,
    (   atom_number(Atom, Number)
    ->  true
    ;   catch(system:number(Number, Codes, []), error(syntax_error(_), _), fail)
    ).

csv_emit_rows([], _) --> [].
csv_emit_rows([Row|Rows], Separator) -->
    { Row =.. [_|Fields] },
    csv_emit_fields(Fields, Separator),
    "\r\n",
    csv_emit_rows(Rows, Separator).

csv_emit_fields([], _) --> [].
csv_emit_fields([Field|Fields], Separator) -->
    { format(codes(Codes), '~w', [Field]) },
    (   { member(Code, Codes),
          memberchk(Code, [Separator|"\"\n\r"])
        }
    ->  "\"",
        csv_emit_quoted(Codes),
        "\""
    ;   csv_emit_quoted(Codes)
    ),
    (   { Fields == [] }
    ->  []
    ;   [Separator],
        csv_emit_fields(Fields, Separator)
    ).

csv_emit_quoted([]) --> [].
csv_emit_quoted([Code|Codes]) -->
    (   { Code =:= 0'" }
    ->  "\"\""
    ;   [Code]
    ),
    csv_emit_quoted(Codes).

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%  Rows holds the rows of File, whose separator is a tab if its name ends in .tsv.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).
csv_read_file(File, Rows, Options) :-
    csv_file_options(File, Options, All),
    '$reading_file'(File, Options, Stream, system:csv_read_stream(Stream, Rows, All)).

csv_file_options(File, Options, All) :-
    (   atomic(File),
        downcase_atom(File, Name),
        sub_atom(Name, _, _, 0, '.tsv')
    ->  merge_options(Options, [separator(0'\t)], All)
    ;   All = Options
    ).

%! csv_read_stream(+Stream, -Rows, +Options)
%  Rows holds the rest of the rows of Stream.
csv_read_stream(Stream, Rows, Options) :-
    csv_options(Compiled, Options),
    csv_skip_header(Stream, Compiled, First),
    csv_stream_rows(First, Stream, Compiled, Found),
    Rows = Found.

% Line is the first after the header.
csv_skip_header(Stream, Options, Line) :-
    read_line_to_codes(Stream, Next),
    arg(9, Options, Comment),
    (   nonvar(Comment),
        string_codes(Comment, Start),
        (   Next == []
        ;   append(Start, _, Next)
        )
    ->  csv_skip_header(Stream, Options, Line)
    ;   Line = Next
    ).

csv_stream_rows(Line, Stream, Options, Rows) :-
    (   is_list(Line)
    ->  (   csv_is_gap(Line, Options)
        ->  Rows = More
        ;   csv_finish_record(Line, Stream, Options, Rows, More)
        ),
        read_line_to_codes(Stream, Next),
        csv_stream_rows(Next, Stream, Options, More)
    ;   Rows = []
    ).

% A blank line cannot be a row where rows must have several fields.
csv_is_gap(Line, csv_options(Separator, _, _, _, _, _, Arity, true, _)) :-
    integer(Arity),
    Arity > 1,
    \+ ( member(Code, Line),
         (   Code =:= Separator
         ;   Code > 32
         )
       ).

% A line holds several rows if they end in a bare carriage return.
csv_finish_record(Line, Stream, Options, Rows, Tail) :-
    line_count(Stream, After),
    Number is max(1, After - 1),
    csv_record_codes(Line, start, Stream, Options, Codes),
    Ragged = domain_error(row_arity(_), _),
    (   catch(system:csv_rows(Options, Found, Codes, []),
              error(Ragged, _),
              system:csv_refuse(Ragged, 'a row has the wrong number of fields', Stream, Number))
    ->  append(Found, Tail, Rows)
    ;   csv_refuse(syntax_error(csv(illegal_quotes)), 'a quoted field is not closed properly', Stream, Number)
    ).

csv_refuse(Formal, Fault, Stream, Number) :-
    (   stream_property(Stream, file_name(File))
    ->  format(atom(Detail), '~w, near line ~d of ~w', [Fault, Number, File])
    ;   format(atom(Detail), '~w, near line ~d', [Fault, Number])
    ),
    throw(error(Formal, context(_, Detail))).

% Reads more lines while a quoted field is open.
csv_record_codes([], State, Stream, Options, [0'\n|Codes]) :-
    (   State == quoted,
        read_line_to_codes(Stream, Line),
        is_list(Line)
    ->  csv_record_codes(Line, State, Stream, Options, Codes)
    ;   Codes = []
    ).
csv_record_codes([Code|Line], State0, Stream, Options, [Code|Codes]) :-
    (   State0 == quoted
    ->  (   Code =:= 0'"
        ->  State = start
        ;   State = quoted
        )
    ;   Code =:= 0'",
        State0 == start,
        arg(3, Options, false)
    ->  State = quoted
    ;   arg(1, Options, Code)
    ->  State = start
    ;   State = plain
    ),
    csv_record_codes(Line, State, Stream, Options, Codes).

%! csv_read_row(+Stream, -Row, +Compiled)
%  Row is the next row of Stream, or end_of_file.
csv_read_row(Stream, Row, Compiled) :-
    read_line_to_codes(Stream, Line),
    (   is_list(Line)
    ->  csv_finish_record(Line, Stream, Compiled, Rows, []),
        (   Rows = [Only]
        ->  Row = Only
        ;   syntax_error(csv(bare_carriage_return))
        )
    ;   Row = end_of_file
    ).

%! csv_read_file_row(+File, -Row, +Options)
%  Row is each row of File in turn; the option line(Line) gives its number.
csv_read_file_row(File, Row, Options) :-
    csv_file_options(File, Options, All),
    csv_options(Compiled, All),
    option(line(Number), Options, _),
    findall(encoding(Encoding), option(encoding(Encoding), Options), Opening),
    setup_call_cleanup(open(File, read, Stream, Opening),
                       system:csv_each_row(Stream, Compiled, Number, Row),
                       close(Stream)).

csv_each_row(Stream, Compiled, Number, Row) :-
    between(1, inf, Count),
    csv_read_row(Stream, Next, Compiled),
    (   Next == end_of_file
    ->  !,
        fail
    ;   Number-Row = Count-Next
    ).

%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%  Writes Rows to File.
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).
csv_write_file(File, Rows, Options) :-
    must_be(list(ground), Rows),
    csv_file_options(File, Options, All),
    findall(encoding(Encoding), option(encoding(Encoding), Options), Opening),
    setup_call_cleanup(open(File, write, Stream, Opening),
                       system:csv_write_stream(Stream, Rows, All),
                       close(Stream)).

%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes Rows to Stream.
csv_write_stream(Stream, Rows, Options) :-
    must_be(list(ground), Rows),
    option(separator(Separator), Options, 0',),
    forall(member(Row, Rows),
           ( csv_emit_rows([Row], Separator, Codes, []), format(Stream, '~s', [Codes]) )).
