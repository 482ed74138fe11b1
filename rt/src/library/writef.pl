%% library(writef)
% Formatted output in the Edinburgh style.

%! writef(+Format)
%! writef(+Format, +Arguments)
%  Writes Format, with %w, %d, %p, %q, %s, %n, %r, %f, %Nl, %Nr and %Nc taking Arguments, and \n and
%  \l ending a line.
writef(Format) :-
    writef(Format, []).
writef(Format, Arguments) :-
    string_codes(Format, Codes),
    writef_codes(Codes, Arguments).

%! swritef(-String, +Format)
%! swritef(-String, +Format, +Arguments)
%  String is what writef/2 writes.
swritef(String, Format) :-
    swritef(String, Format, []).
swritef(String, Format, Arguments) :-
    with_output_to(string(String), system:writef(Format, Arguments)).

writef_codes([], _).
writef_codes([Code|Codes], Arguments) :-
    (   Code =:= 0'%,
        writef_directive(Arguments, Others, Goal, Codes, Rest)
    ->  call(system:Goal),
        writef_codes(Rest, Others)
    ;   Code =:= 0'\\,
        writef_escape(Meant, Codes, Rest)
    ->  put_code(Meant),
        writef_codes(Rest, Arguments)
    ;   put_code(Code),
        writef_codes(Codes, Arguments)
    ).

writef_directive([X|Xs], Xs, write(X)) --> "w".
writef_directive([X|Xs], Xs, write(X)) --> "d".
writef_directive([X|Xs], Xs, print(X)) --> "p".
writef_directive([X|Xs], Xs, writeq(X)) --> "q".
writef_directive([X|Xs], Xs, format('~s', [X])) --> "s".
writef_directive([X|Xs], Xs, put_code(X)) --> "n".
writef_directive([X, Times|Xs], Xs, forall(between(1, Times, _), write(X))) --> "r".
writef_directive(Xs, Xs, flush_output) --> "f".
writef_directive([X|Xs], Xs, format('~*c~w~*c', [Before, 32, Text, After, 32])) -->
    integer(Width),
    [Side],
    {   format(atom(Text), '~w', [X]),
        atom_length(Text, Length),
        Spare is max(0, Width - Length),
        memberchk(Side-Share, [0'l-0, 0'L-0, 0'c-1, 0'C-1, 0'r-2, 0'R-2]),
        Before is Spare * Share // 2,
        After is Spare - Before
    }.

writef_escape(0'\n) --> "n".
writef_escape(0'\n) --> "l".
writef_escape(0'\r) --> "r".
writef_escape(0'\t) --> "t".
writef_escape(0'%) --> "%".
writef_escape(0'\\) --> "\\".
writef_escape(Code) -->
    digits([First|Others]),
    { number_codes(Code, [First|Others]) }.
