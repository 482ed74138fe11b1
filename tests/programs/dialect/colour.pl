% Styled output follows the stream property tty and the flag color_term, and keeps count of columns.
:- expects_dialect(swi).
:- initialization(main).

main :-
    current_prolog_flag(color_term, Default),
    writeln(Default),
    show(true),
    set_prolog_flag(color_term, true),
    show(true),
    show(false),
    catch(set_prolog_flag(color_term, 3), error(Error, _), writeln(Error)).

show(Tty) :-
    with_output_to(string(Text), ( set_stream(current_output, tty(Tty)), row )),
    split_string(Text, "\e", "", Parts),
    atomic_list_concat(Parts, ^, Shown),
    writeln(Shown).

row :-
    write(a),
    ansi_format([bold, fg(red)], "~w~t~5|c", [b]),
    ansi_format([], "~t~w~9|", d),
    catch(ansi_format(underline, "~d", [no]), error(_, _), write(e)).
