%% library(strings)
% Texts of several lines.

%! string_lines(?String, ?Lines)
%  String holds Lines, each with a line end, which the last may lack.
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [''], Ended),
        lines_joined(Ended, String)
    ;   split_string(String, '\n', '', Parts),
        (   nonvar(Lines),
            Lines = Parts
        ->  true
        ;   append(Whole, [Last], Parts),
            string_length(Last, 0)
        ->  Lines = Whole
        ;   Lines = Parts
        )
    ).

lines_joined(Lines, String) :-
    with_output_to(string(String), system:lines_write(Lines)).

lines_write([Line|Lines]) :-
    must_be(atomic, Line),
    write(Line),
    (   Lines == []
    ->  true
    ;   nl,
        lines_write(Lines)
    ).

%! indent_lines(+Prefix, +Text, -Indented)
%! indent_lines(:Filter, +Prefix, +Text, -Indented)
%  Puts Prefix before each line that Filter accepts, by default those that are not blank.
indent_lines(Prefix, Text, Indented) :-
    indent_lines(system:line_is_filled, Prefix, Text, Indented).
indent_lines(Filter, Prefix, Text, Indented) :-
    split_string(Text, '\n', '', Parts),
    lines_indented(Parts, Filter, Prefix, Lines),
    lines_joined(Lines, Indented).

lines_indented([], _, _, []).
lines_indented([Line|Lines], Filter, Prefix, [New|News]) :-
    (   \+ ( Lines == [],
             string_length(Line, 0)
           ),
        call(Filter, Line)
    ->  string_concat(Prefix, Line, New)
    ;   New = Line
    ),
    lines_indented(Lines, Filter, Prefix, News).

line_is_filled(Line) :-
    split_string(Line, '', ' \t', [Core]),
    \+ string_length(Core, 0).

%! dedent_lines(+Text, -Dedented, +Options)
%  Takes the margin that all filled lines share off them, and empties the blank ones. The option
%  chars(Text) says what a margin is made of, by default spaces and tabs.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Chars), Options, ' \t'),
    string_codes(Chars, Blanks),
    split_string(Text, '\n', '', Lines),
    convlist(system:line_margin(Blanks), Lines, Margins),
    (   Margins = [First|Others]
    ->  foldl(system:line_common_margin, Others, First, Common)
    ;   Common = []
    ),
    length(Common, Width),
    maplist(system:line_dedented(Blanks, Width), Lines, Cut),
    lines_joined(Cut, Dedented).

% Fails for a blank line.
line_margin(Blanks, Line, Margin) :-
    string_codes(Line, Codes),
    append(Margin, [Code|_], Codes),
    \+ memberchk(Code, Blanks),
    !.

line_common_margin(Xs, Ys, Common) :-
    (   Xs = [Code|MoreXs],
        Ys = [Code|MoreYs]
    ->  Common = [Code|More],
        line_common_margin(MoreXs, MoreYs, More)
    ;   Common = []
    ).

line_dedented(Blanks, Width, Line, Cut) :-
    (   line_margin(Blanks, Line, _)
    ->  sub_string(Line, Width, _, 0, Cut)
    ;   Cut = ''
    ).
