%% library(dcg/basics)
%% no_autoload
% Grammar rules for common tokens, over lists of codes.

%! string_without(+Ends, -Codes, ?List, ?Rest)
%  The longest run of codes that are not in Ends.
string_without(Ends, Codes) -->
    {   string(Ends)
    ->  string_codes(Ends, Stops)
    ;   Stops = Ends
    },
    dcg_codes_until(Stops, Codes).

dcg_codes_until(Stops, Codes) -->
    (   [Code],
        { Codes = [Code|More],
          \+ memberchk(Code, Stops)
        }
    ->  dcg_codes_until(Stops, More)
    ;   { Codes = [] }
    ).

%! string(?Codes, ?List, ?Rest)
%  Any codes, fewest first.
string([]) --> [].
string([Code|Codes]) -->
    [Code],
    string(Codes).

%! blank(?List, ?Rest)
%  One layout character.
blank -->
    [Code],
    { nonvar(Code),
      code_type(Code, space)
    }.

%! blanks(?List, ?Rest)
%  All the layout that follows.
blanks -->
    (   blank
    ->  blanks
    ;   []
    ).

%! nonblank(?Code, ?List, ?Rest)
%  One visible character.
nonblank(Code) -->
    [Code],
    { code_type(Code, graph) }.

%! nonblanks(?Codes, ?List, ?Rest)
%  All the visible characters that follow.
nonblanks(Codes) -->
    (   { Codes = [Code|More] },
        nonblank(Code)
    ->  nonblanks(More)
    ;   { Codes = [] }
    ).

%! blanks_to_nl(?List, ?Rest)
%  Layout up to the end of the line or of the input.
blanks_to_nl -->
    (   "\n"
    ->  []
    ;   blank
    ->  blanks_to_nl
    ;   eos
    ).

%! white(?List, ?Rest)
%  One space or tab.
white -->
    [Code],
    { nonvar(Code),
      code_type(Code, white)
    }.

%! whites(?List, ?Rest)
%  All the spaces and tabs that follow.
whites -->
    (   white
    ->  whites
    ;   []
    ).

%! alpha_to_lower(?Lower, ?List, ?Rest)
%  One letter, which is Lower in lower case.
alpha_to_lower(Lower) -->
    [Code],
    {   var(Code)
    ->  Code = Lower
    ;   code_type(Code, alnum),
        \+ code_type(Code, digit),
        char_code(Char, Code),
        downcase_atom(Char, Small),
        atom_codes(Small, [Lower|_])
    }.

%! digit(?Code, ?List, ?Rest)
%  One decimal digit.
digit(Code) -->
    [Code],
    { code_type(Code, digit) }.

%! digits(?Codes, ?List, ?Rest)
%  All the decimal digits that follow.
digits(Codes) -->
    (   { Codes = [Code|More] },
        digit(Code)
    ->  digits(More)
    ;   { Codes = [] }
    ).

%! integer(?Integer, ?List, ?Rest)
%  An integer with an optional sign.
integer(Integer) -->
    (   { nonvar(Integer) }
    ->  { integer(Integer) },
        atom(Integer)
    ;   dcg_signed_digits(Codes),
        { number_codes(Integer, Codes) }
    ).

dcg_signed_digits(Codes) -->
    (   "-"
    ->  { Codes = [0'-, First|Others] }
    ;   (   "+"
        ->  []
        ;   []
        ),
        { Codes = [First|Others] }
    ),
    digit(First),
    digits(Others).

%! number(?Number, ?List, ?Rest)
%  An integer, or a float if it has a fraction or an exponent.
number(Number) -->
    (   { nonvar(Number) }
    ->  { number(Number) },
        atom(Number)
    ;   dcg_signed_digits(Whole),
        (   ".",
            digit(First)
        ->  digits(Others),
            { Fraction = [First|Others] }
        ;   { Fraction = [] }
        ),
        (   (   "e"
            ;   "E"
            ),
            dcg_signed_digits(Exponent)
        ->  []
        ;   { Exponent = [] }
        ),
        {   Fraction-Exponent == []-[]
        ->  number_codes(Number, Whole)
        ;   (   Exponent == []
            ->  Power = "0"
            ;   Power = Exponent
            ),
            append([Whole, ".", Fraction, "0e", Power], Codes),
            number_codes(Number, Codes)
        }
    ).

%! float(?Float, ?List, ?Rest)
%  A number with a fraction or an exponent.
float(Float) -->
    number(Float),
    { float(Float) }.

%! xdigit(-Weight, ?List, ?Rest)
%  One hexadecimal digit.
xdigit(Weight) -->
    [Code],
    { code_type(Code, xdigit(Weight)) }.

%! xdigits(-Weights, ?List, ?Rest)
%  All the hexadecimal digits that follow.
xdigits(Weights) -->
    (   { Weights = [Weight|More] },
        xdigit(Weight)
    ->  xdigits(More)
    ;   { Weights = [] }
    ).

%! xinteger(?Integer, ?List, ?Rest)
%  A hexadecimal integer with an optional sign.
xinteger(Integer) -->
    (   { integer(Integer) }
    ->  { format(atom(Text), '~16r', [Integer]) },
        atom(Text)
    ;   (   "-"
        ->  { Sign = -1 }
        ;   "+"
        ->  { Sign = 1 }
        ;   { Sign = 1 }
        ),
        xdigit(First),
        xdigits(Others),
        { foldl(system:dcg_hexadecimal, Others, First, Size),
          Integer is Sign * Size
        }
    ).

dcg_hexadecimal(Weight, Before, After) :-
    After is 16 * Before + Weight.

%! eos(?List, ?Rest)
%  The end of the input.
eos([], []).

%! eol(?List, ?Rest)
%  The end of a line or of the input.
eol -->
    (   "\n"
    ->  []
    ;   "\r\n"
    ->  []
    ;   eos
    ).

%! remainder(?Codes, ?List, ?Rest)
%  All that is left.
remainder(Codes, Codes, []).

%! prolog_var_name(-Name, ?List, ?Rest)
%  The name of a Prolog variable.
prolog_var_name(Name) -->
    [First],
    {   First == 0'_
    ->  true
    ;   code_type(First, upper)
    },
    dcg_name_codes(Others),
    { atom_codes(Name, [First|Others]) }.

dcg_name_codes(Codes) -->
    (   [Code],
        { code_type(Code, csym) }
    ->  { Codes = [Code|More] },
        dcg_name_codes(More)
    ;   { Codes = [] }
    ).

%! atom(+Term, ?List, ?Rest)
%  The text of Term, as write/1 gives it.
atom(Term, List, Rest) :-
    must_be(nonvar, Term),
    format(codes(Codes), '~w', [Term]),
    append(Codes, Rest, List).
