% GNU Prolog's % directives, which count only where the arguments would otherwise be left over.

:- include(cases).

gives(Template, Arguments, Expected) :-
    format(atom(Text), Template, Arguments),
    Text == Expected.

case(widths) :- gives("%5d|%-5d|%05d|%+d", [42, 42, -42, 42], '   42|42   |-0042|+42').
case(radixes) :- gives("%x %X %o %.3d", [255, 255, 8, 7], 'ff FF 10 007').
case(floats) :- gives("%.2f %10.3f %e", [0.5, 2, 100.0], '0.50      2.000 1.000000e+02').
case(text) :- gives("%s|%5s|%.2s|%c", [abc, ab, abc, 0'x], 'abc|   ab|ab|x').
case(counts_from_arguments) :- gives("%*d %.*f", [4, 7, 1, 0.25], '   7 0.2').
case(beside_tildes) :- gives("~w is %d%%~n", [share, 5], 'share is 5%\n').
case(plain_without_arguments) :- gives("100%d %%", [], '100%d %%').
case(plain_when_tildes_take_all) :- gives("~d% done", [50], '50% done').
case(still_too_many) :- raises(format(atom(_), "%d", [1, 2]), format(_)).
case(wrong_type) :- raises(format(atom(_), "%d", [a]), type_error(integer, a)).
case(huge_width) :- raises(format(atom(_), "%99999999999d", [1]), resource_error(_)).
