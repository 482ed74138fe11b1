% The error terms of ISO 8.11 to 8.14. Only a goal that does not raise the stated error is shown.
:- initialization(main).

main :-
    open('text.txt', write, _, [alias(text_out)]),
    open('data.bin', write, _, [alias(bytes_out), type(binary)]),
    open('text.txt', read, _, [alias(text_in)]),
    open('data.bin', read, _, [alias(bytes_in), type(binary)]),
    findall(Goal-Error, raises(Goal, Error), Cases),
    forall(member(Goal-Error, Cases), check(Goal, Error)),
    length(Cases, Count),
    format("~d cases~n", [Count]).

check(Goal, Expected) :-
    catch((Goal -> Found = succeeded ; Found = failed), error(Found, _), true),
    (   subsumes_term(Expected, Found)
    ->  true
    ;   writeq((Goal -> Found)), nl
    ).

closed(Stream) :-
    open('text.txt', read, Stream),
    close(Stream).

spent(Type, Stream) :-
    open('text.txt', read, Stream, [type(Type), eof_action(error)]),
    ( Type == text -> get_char(Stream, end_of_file) ; get_byte(Stream, -1) ).

% uses(?Goal, ?Stream, ?Direction, ?Type)
uses(get_char(S, _), S, input, text).
uses(peek_char(S, _), S, input, text).
uses(get_code(S, _), S, input, text).
uses(peek_code(S, _), S, input, text).
uses(read(S, _), S, input, text).
uses(read_term(S, _, []), S, input, text).
uses(read_line_to_codes(S, _), S, input, text).
uses(get_byte(S, _), S, input, binary).
uses(peek_byte(S, _), S, input, binary).
uses(put_char(S, a), S, output, text).
uses(put_code(S, 97), S, output, text).
uses(nl(S), S, output, text).
uses(write(S, a), S, output, text).
uses(writeq(S, a), S, output, text).
uses(write_canonical(S, a), S, output, text).
uses(write_term(S, a, []), S, output, text).
uses(portray_clause(S, a), S, output, text).
uses(tab(S, 1), S, output, text).
uses(put_byte(S, 1), S, output, binary).
uses(set_input(S), S, input, any).
uses(at_end_of_stream(S), S, input, any).
uses(set_output(S), S, output, any).
uses(flush_output(S), S, output, any).
uses(close(S), S, any, any).
uses(close(S, []), S, any, any).
uses(set_stream_position(S, '$stream_position'(0, 1, 0, 0)), S, any, any).

raises(Goal, instantiation_error) :- uses(Goal, _, _, _).
raises(Goal, domain_error(stream_or_alias, S)) :- member(S, [1, f(x), '$stream'(a)]), uses(Goal, S, _, _).
raises(Goal, existence_error(stream, S)) :- ( S = nowhere ; closed(S) ), uses(Goal, S, _, _).
raises(Goal, permission_error(input, stream, text_out)) :- uses(Goal, text_out, input, _).
raises(Goal, permission_error(output, stream, text_in)) :- uses(Goal, text_in, output, _).
raises(Goal, permission_error(input, binary_stream, bytes_in)) :- uses(Goal, bytes_in, input, text).
raises(Goal, permission_error(input, text_stream, text_in)) :- uses(Goal, text_in, input, binary).
raises(Goal, permission_error(output, binary_stream, bytes_out)) :- uses(Goal, bytes_out, output, text).
raises(Goal, permission_error(output, text_stream, text_out)) :- uses(Goal, text_out, output, binary).
raises(Goal, permission_error(input, past_end_of_stream, S)) :-
    member(Type, [text, binary]),
    spent(Type, S),
    uses(Goal, S, input, Type).
raises(get_byte(_), permission_error(input, text_stream, S)) :- current_input(S).
raises(put_byte(1), permission_error(output, text_stream, S)) :- current_output(S).

raises(open(_, read, _), instantiation_error).
raises(open(f, _, _), instantiation_error).
raises(open(f, write, _, _), instantiation_error).
raises(open(f, write, _, [type(text)|_]), instantiation_error).
raises(open(f, write, _, [type(text), _]), instantiation_error).
raises(open(f, write, _, [type(_)]), instantiation_error).
raises(open(f, write, _, [alias(_)]), instantiation_error).
raises(open(f, 1, _), type_error(atom, 1)).
raises(open(f, write, _, foo), type_error(list, foo)).
raises(open(f, write, s), uninstantiation_error(s)).
raises(open(f(1), write, _), domain_error(source_sink, f(1))).
raises(open(1, write, _), domain_error(source_sink, 1)).
raises(open(f, red, _), domain_error(io_mode, red)).
raises(open(f, write, _, [O]), domain_error(stream_option, O)) :-
    member(O, [bar, bar(1), type(x), alias(1), eof_action(x), reposition(x), encoding(x)]).
raises(open(f, read, _), existence_error(source_sink, f)).
raises(open('no/such/f', write, _), existence_error(source_sink, 'no/such/f')).
raises(open('.', Mode, _), permission_error(open, source_sink, '.')) :- member(Mode, [read, write]).
raises(open(f, write, _, [alias(text_in)]), permission_error(open, source_sink, alias(text_in))).
raises(open(f, append, _, [reposition(true)]), permission_error(open, source_sink, reposition(true))).
% No refused open has made the file.
raises(see(f), existence_error(source_sink, f)).
raises(close(text_in, _), instantiation_error).
raises(close(text_in, [force(true)|_]), instantiation_error).
raises(close(text_in, [force(_)]), instantiation_error).
raises(close(text_in, foo), type_error(list, foo)).
raises(close(text_in, [force(x)]), domain_error(close_option, force(x))).
raises(Goal, domain_error(stream, S)) :-
    ( S = foo ; S = 1 ; closed(S) ),
    member(Goal, [current_input(S), current_output(S), stream_property(S, _)]).
raises(stream_property(_, P), domain_error(stream_property, P)) :- member(P, [foo, 1, mode, input(x)]).
raises(set_stream_position(text_in, _), instantiation_error).
raises(set_stream_position(text_in, foo), domain_error(stream_position, foo)).
raises(set_stream_position(user_input, P), permission_error(reposition, stream, user_input)) :-
    stream_property(text_in, position(P)).
raises(set_stream(text_in, alias(user_output)), permission_error(output, stream, text_in)).
raises(set_stream(text_in, colour(red)), domain_error(stream_property, colour(red))).

raises(get_char(text_in, C), type_error(in_character, C)) :- member(C, [1, ab, f(x)]).
raises(peek_char(text_in, 1), type_error(in_character, 1)).
raises(get_code(text_in, p), type_error(integer, p)).
raises(get_code(text_in, C), representation_error(in_character_code)) :- member(C, [-2, 0xd800, 0x110000]).
raises(get_byte(bytes_in, B), type_error(in_byte, B)) :- member(B, [p, -2, 256]).
raises(put_char(_), instantiation_error).
raises(put_char(C), type_error(character, C)) :- member(C, [1, ab, '']).
raises(put_code(_), instantiation_error).
raises(put_code(a), type_error(integer, a)).
raises(put_code(-1), representation_error(character_code)).
raises(put_byte(bytes_out, _), instantiation_error).
raises(put_byte(bytes_out, B), type_error(byte, B)) :- member(B, [a, -1, 256]).

raises(read_term(_, L), instantiation_error) :- member(L, [_, [_], [variables(_)|_]]).
raises(read_term(_, bar), type_error(list, bar)).
raises(read_term(_, [bar]), domain_error(read_option, bar)).
raises(write_term(a, L), instantiation_error) :-
    member(L, [_, [_], [quoted(true)|_], [quoted(_)], [variable_names(_)], [variable_names([_ = _])]]).
raises(write_term(a, [quoted(true)|b]), type_error(list, [quoted(true)|b])).
raises(write_term(a, [O]), domain_error(write_option, O)) :-
    member(O, [foo, quoted(1), max_depth(-1), priority(1201), variable_names(a), variable_names([1 = _])]).

raises(Goal, instantiation_error) :-
    member(Goal, [op(_, xfx, a), op(1, _, a), op(1, xfx, _), op(1, xfx, [a|_]), op(1, xfx, [a, _])]).
raises(op(a, xfx, a), type_error(integer, a)).
raises(op(1, 2, a), type_error(atom, 2)).
raises(op(1, xfx, 3), type_error(list, 3)).
raises(op(1, xfx, [a, f(b)]), type_error(atom, f(b))).
raises(op(P, xfx, a), domain_error(operator_priority, P)) :- member(P, [-1, 1201]).
raises(op(1, yfy, a), domain_error(operator_specifier, yfy)).
raises(op(1, xfx, [a, ',']), permission_error(modify, operator, ',')).
raises(op(1, xfx, [N]), permission_error(create, operator, N)) :- member(N, [[], {}, '|']).
raises(op(1, xf, +), permission_error(create, operator, +)).
% No refused op/3 has defined the name.
raises(current_op(_, _, a), failed).
raises(current_op(P, _, _), domain_error(operator_priority, P)) :- member(P, [a, 1201]).
raises(current_op(_, S, _), domain_error(operator_specifier, S)) :- member(S, [0, yfy]).
raises(current_op(_, _, 5), type_error(atom, 5)).
raises(char_conversion(a, _), instantiation_error).
raises(char_conversion(ab, c), representation_error(character)).
raises(current_char_conversion(1, _), type_error(character, 1)).
raises(with_output_to(_, true), instantiation_error).
raises(with_output_to(foo(_), true), domain_error(output_sink, foo(_))).
raises(tab(a), type_error(evaluable, a/0)).
raises(tab(1 << 60), resource_error(_)).
