% The states of a stream: properties, the end, positions, aliases, and the current streams.
:- initialization(main).

main :-
    forall(test(Name, Result), (write(Name), write(': '), writeq(Result), nl)).

save(File, Text) :-
    open(File, write, S),
    write(S, Text),
    close(S).

content(File, Text) :-
    open(File, read, S),
    read_stream_to_codes(S, Codes),
    close(S),
    atom_codes(Text, Codes).

end(S, End) :- stream_property(S, end_of_stream(End)).

properties(S, Properties) :-
    findall(P, (stream_property(S, P), P \= file_name(_), P \= file_no(_)), Properties).

is_det(Goal, Det) :-
    call_cleanup(Goal, Done = true),
    ( Done == true -> Det = det ; Det = nondet ),
    !.

test(Alias, Properties) :-
    member(Alias, [user_input, user_output, user_error]),
    stream_property(S, alias(Alias)),
    findall(P, (member(P, [mode(_), input, output, eof_action(_), reposition(_), type(_)]), stream_property(S, P)), Properties).
test(properties(Mode), Properties) :-
    member(Mode-Options, [write-[alias(a), alias(b)], append-[type(binary)], read-[eof_action(error), reposition(false)]]),
    open(f, Mode, S, Options),
    properties(S, Properties),
    close(S).
test(one_answer, [A, B, C]) :-
    is_det(stream_property(_, alias(user_output)), A),
    is_det(stream_property(user_input, mode(_)), B),
    is_det(current_op(_, xfx, is), C).
test(end(Action), [E1, C1, E2, C2, E3, C3, E4, C4]) :-
    member(Action, [error, eof_code, reset]),
    save(f, a),
    open(f, read, S, [eof_action(Action)]),
    end(S, E1), get_char(S, C1),
    end(S, E2), peek_char(S, C2),
    end(S, E3), get_char(S, C3),
    end(S, E4), at_end_of_stream(S),
    open(f, append, Out), put_char(Out, b), close(Out),
    catch(get_char(S, C4), error(permission_error(_, C4, _), _), true),
    close(S).
test(mismatch_consumes, C) :-
    open_string(abc, S),
    \+ get_char(S, x), \+ peek_char(S, x),
    get_char(S, C).
test(bytes, Bytes) :-
    open(f, write, Out, [type(binary)]),
    forall(member(B, [0xff, 0xfe, 13, 10, 0]), put_byte(Out, B)),
    close(Out),
    open(f, read, S, [type(binary)]),
    peek_byte(S, First),
    findall(B, (between(1, 7, _), get_byte(S, B)), Rest),
    Bytes = [First|Rest].
test(counts, [Line, Column, Characters, Bytes]) :-
    save(f, 'é\nab\ncd'),
    open(f, read, S),
    skip(S, b),
    line_count(S, Line), line_position(S, Column), character_count(S, Characters), byte_count(S, Bytes).
test(reposition_input, [A, B, C, D, Line]) :-
    save(f, 'é(1).\nb(2).\n'),
    open(f, read, S, [reposition(true), eof_action(error)]),
    read(S, A),
    stream_property(S, position(P)),
    read(S, B), read(S, C),
    set_stream_position(S, P),
    read_term(S, D, [term_position(Start)]),
    stream_position_data(line_count, Start, Line).
test(reposition_output, Text) :-
    open(f, write, S, [reposition(true)]),
    write(S, ab), stream_property(S, position(P)), write(S, cdef),
    set_stream_position(S, P), write(S, 'X'), close(S),
    content(f, Text).
test(Mode, Text) :-
    member(Mode, [write, append, update]),
    save(f, abc),
    open(f, Mode, S), write(S, x), close(S),
    content(f, Text).
test(flush, Before-After) :-
    open(f, write, S), write(S, x), content(f, Before), flush_output(S), content(f, After), close(S).
test(closing_the_current_streams, [In, Out]) :-
    open(f, read, S1), set_input(S1), open(g, write, S2), set_output(S2),
    close(S1), close(S2), close(user_output), close(user_input),
    current_input(I), stream_property(I, alias(In)),
    current_output(O), stream_property(O, alias(Out)).
test(alias_is_reused, [A, B]) :-
    open(f, write, _, [alias(log)]), write(log, one), close(log), \+ is_stream(log),
    open(g, write, _, [alias(log)]), write(log, two), close(log),
    content(f, A), content(g, B).
test(alias_moves, [A, B]) :-
    open(f, write, F, [alias(log)]), open(g, write, G),
    write(log, one), set_stream(G, alias(log)), write(log, two),
    set_stream(F, alias(user_error)), write(user_error, three),
    close(F), close(G), is_stream(user_error),
    content(f, A), content(g, B).
test(edinburgh, [Was, Text, A, B, C, End, Now]) :-
    telling(Was), tell(f), put(0'a), tab(1 + 1), tell(user), tell(f), put(b), told,
    append(f), write('cd'), told, content(f, Text),
    see(f), get0(A), see(user), see(f), get(B), skip(0'c), get0(C), get(End), seen, seeing(Now).
test(lines, Lines) :-
    open_string('one\r\n\nlast', S),
    findall(L, (between(1, 4, _), read_line_to_string(S, L)), Lines).
test(sinks, [A, S, Codes, Chars, Open]) :-
    with_output_to(atom(A), (write(a), with_output_to(string(S), write(b)), write(c))),
    with_output_to(codes(Codes), write(de)),
    with_output_to(chars(Chars), (member(X, [fg, h]), write(X))),
    with_output_to(codes(Open, [tail]), write(i)).
test(output_is_restored, Ball) :-
    \+ with_output_to(atom(_), (write(lost), fail)),
    catch(with_output_to(atom(_), (write(lost), throw(ball))), Ball, true).
test(standard_input, [T, C, Line, End, Again]) :-
    read(T), get_char(C), read_line_to_string(user_input, Line), get_char(End), read(Again).
test(prompt, Old-New) :-
    prompt(Old, '> '), prompt(New, New).
