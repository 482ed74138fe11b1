%% library(ansi_term)
% Messages as terms, which a program can word with prolog:message//1 and take with message_hook/3.

%! print_message(+Kind, +Message)
%  Writes Message to user_error, unless user:message_hook/3 takes it. Kind is error, warning,
%  informational, information, help, debug(Topic) or silent.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    message_lines(Message, Lines),
    (   message_is_taken(Message, Kind, Lines)
    ->  true
    ;   Kind == silent
    ->  true
    ;   Kind == informational,
        current_prolog_flag_is(verbose, silent)
    ->  true
    ;   flush_output(user_output),
        print_message_lines(user_error, kind(Kind), Lines)
    ).

current_prolog_flag_is(Flag, Value) :-
    catch(current_prolog_flag(Flag, Value), error(_, _), fail).

% A hook that prints a message is not offered that one.
message_is_taken(Message, Kind, Lines) :-
    current_predicate(user:message_hook/3),
    \+ nb_current('$in_message_hook', true),
    setup_call_cleanup(system:nb_setval('$in_message_hook', true),
                       once(call(user:message_hook, Message, Kind, Lines)),
                       system:nb_setval('$in_message_hook', false)).

message_lines(Message, Lines) :-
    (   var(Message)
    ->  Lines = ['Unknown message: ~p'-[Message]]
    ;   message_rule(message, Message, Lines)
    ->  true
    ;   Message = error(Formal, _),
        nonvar(Formal),
        message_rule(error_message, Formal, Lines)
    ->  true
    ;   Message = format(Format, Arguments)
    ->  Lines = [Format-Arguments]
    ;   Message = error(_, _)
    ->  '$explain'(Message, Summary, Helps),
        findall(Line, ( member(Help, Helps), member(Line, [nl, 'help: ~w'-[Help]]) ), More),
        Lines = ['~w'-[Summary]|More]
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

message_rule(Name, Term, Lines) :-
    current_predicate(prolog:Name/3),
    call(prolog:Name, Term, Lines, []).

%! print_message_lines(+Stream, +Prefix, +Lines)
%  Writes the parts of a message, with Prefix, a format or kind(Kind), before each line. A part is
%  Format-Arguments, Format, ansi(Style, Format, Arguments), url(Place), nl, flush or at_same_line.
print_message_lines(Stream, Prefix, Lines) :-
    must_be(list, Lines),
    message_prefixes(Prefix, First, Later),
    (   Lines = [Part|_],
        Part == at_same_line
    ->  true
    ;   message_part(First, Stream, '')
    ),
    (   append(Parts, [End], Lines),
        End == nl
    ->  true
    ;   Parts = Lines
    ),
    forall(member(Part1, Parts), message_part(Part1, Stream, Later)),
    (   last(Lines, Last),
        Last == flush
    ->  true
    ;   nl(Stream)
    ).

message_prefixes(Prefix, First, Later) :-
    (   Prefix = kind(Kind)
    ->  (   message_kind_prefixes(Kind, First, Later)
        ->  true
        ;   First-Later = '% '-'% '
        )
    ;   First-Later = Prefix-Prefix
    ).

message_kind_prefixes(error, '~Nerror: ', '  ').
message_kind_prefixes(warning, '~Nwarning: ', '  ').
message_kind_prefixes(help, '', '').
message_kind_prefixes(banner, '', '').
message_kind_prefixes(query, '', '').

message_part(Part, Stream, Prefix) :-
    (   Part == nl
    ->  nl(Stream),
        message_part(Prefix, Stream, '')
    ;   Part == flush
    ->  flush_output(Stream)
    ;   Part == at_same_line
    ->  true
    ;   Part = Format-Arguments
    ->  format(Stream, Format, Arguments)
    ;   Part = ansi(Style, Format, Arguments)
    ->  ansi_format(Stream, Style, Format, Arguments)
    ;   (   Part = url(Text)
        ;   Part = url(_, Text)
        )
    ->  write(Stream, Text)
    ;   format(Stream, Part, [])
    ).

%! message_to_codes(+Message, -Lines, -Codes)
%  Lines holds the parts of Message, and Codes its text without a prefix or a final line end.
message_to_codes(Message, Lines, Codes) :-
    message_lines(Message, Lines),
    with_output_to(codes(Codes),
                   ( current_output(Stream), forall(system:member(Part, Lines), system:message_part(Part, Stream, '')) )).

%! message_to_string(+Message, -String)
%  String is the text of Message.
message_to_string(Message, String) :-
    message_to_codes(Message, _, Codes),
    string_codes(String, Codes).

%! ansi_format(+Style, +Format, +Arguments)
%! ansi_format(+Stream, +Style, +Format, +Arguments)
%  As format/3, and on a terminal in Style: bold, faint, italic, underline, fg(Colour), bg(Colour),
%  hfg(Colour), hbg(Colour) or a list of these.
ansi_format(Style, Format, Arguments) :-
    current_output(Stream),
    ansi_format(Stream, Style, Format, Arguments).
ansi_format(Stream, Style, Format, Arguments) :-
    (   stream_property(Stream, tty(true)),
        '$allows_colour',
        flatten([Style], Attributes),
        convlist(system:ansi_code, Attributes, Codes),
        (   Codes \== []
        ;   current_prolog_flag(dialect, swi)
        )
    ->  atomic_list_concat(Codes, ;, Joined),
        setup_call_cleanup(system:ansi_escape(Stream, Joined),
                           format(Stream, Format, Arguments),
                           system:ansi_escape(Stream, 0))
    ;   format(Stream, Format, Arguments)
    ).

% An escape sequence takes up no column.
ansi_escape(Stream, Codes) :-
    line_position(Stream, Column),
    format(Stream, '\x1b\[~wm', [Codes]),
    set_stream(Stream, line_position(Column)).

ansi_code(Attribute, Code) :-
    ground(Attribute),
    (   Attribute =.. [Layer, Colour]
    ->  memberchk(Layer-Base, [fg-30, bg-40, hfg-90, hbg-100]),
        nth0(Number, [black, red, green, yellow, blue, magenta, cyan, white], Colour),
        Code is Base + Number
    ;   memberchk(Attribute-Code, [bold-1, faint-2, italic-3, underline-4, error-31, warning-33, comment-32])
    ).
