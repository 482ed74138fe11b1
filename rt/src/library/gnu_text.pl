% GNU Prolog's predicates for reading from and writing to atoms and lists.
%% library(charsio, codesio)
%
% SWI-Prolog has some of these names with the result last. Which is meant shows in what is unbound.

%! write_to_atom(?Atom, ?Term)
%! write_to_chars(?Chars, ?Term)
%! write_to_codes(?Codes, ?Term)
%  The first argument is the text that write/1 gives for Term.
write_to_atom(Atom, Term) :-
    with_output_to(atom(Atom), write(Term)).
write_to_chars(First, Second) :-
    (   result_is_last(First, Second)
    ->  with_output_to(codes(Second), write(First))
    ;   with_output_to(chars(First), write(Second))
    ).
write_to_codes(First, Second) :-
    (   result_is_last(First, Second)
    ->  with_output_to(codes(Second), write(First))
    ;   with_output_to(codes(First), write(Second))
    ).

%! writeq_to_atom(?Atom, ?Term)
%! writeq_to_chars(?Chars, ?Term)
%! writeq_to_codes(?Codes, ?Term)
%  The first argument is the text that writeq/1 gives for Term.
writeq_to_atom(Atom, Term) :-
    with_output_to(atom(Atom), writeq(Term)).
writeq_to_chars(Chars, Term) :-
    with_output_to(chars(Chars), writeq(Term)).
writeq_to_codes(Codes, Term) :-
    with_output_to(codes(Codes), writeq(Term)).

%! write_canonical_to_atom(?Atom, ?Term)
%! write_canonical_to_chars(?Chars, ?Term)
%! write_canonical_to_codes(?Codes, ?Term)
%  The first argument is the text that write_canonical/1 gives for Term.
write_canonical_to_atom(Atom, Term) :-
    with_output_to(atom(Atom), write_canonical(Term)).
write_canonical_to_chars(Chars, Term) :-
    with_output_to(chars(Chars), write_canonical(Term)).
write_canonical_to_codes(Codes, Term) :-
    with_output_to(codes(Codes), write_canonical(Term)).

%! print_to_atom(?Atom, ?Term)
%! print_to_chars(?Chars, ?Term)
%! print_to_codes(?Codes, ?Term)
%  The first argument is the text that print/1 gives for Term.
print_to_atom(Atom, Term) :-
    with_output_to(atom(Atom), print(Term)).
print_to_chars(Chars, Term) :-
    with_output_to(chars(Chars), print(Term)).
print_to_codes(Codes, Term) :-
    with_output_to(codes(Codes), print(Term)).

%! display_to_atom(?Atom, ?Term)
%! display_to_chars(?Chars, ?Term)
%! display_to_codes(?Codes, ?Term)
%  The first argument is the text that display/1 gives for Term.
display_to_atom(Atom, Term) :-
    with_output_to(atom(Atom), display(Term)).
display_to_chars(Chars, Term) :-
    with_output_to(chars(Chars), display(Term)).
display_to_codes(Codes, Term) :-
    with_output_to(codes(Codes), display(Term)).

%! write_term_to_atom(?Atom, ?Term, +Options)
%! write_term_to_chars(?Chars, ?Term, +Options)
%! write_term_to_codes(?Codes, ?Term, +Options)
%  The first argument is the text that write_term/2 gives.
write_term_to_atom(Atom, Term, Options) :-
    with_output_to(atom(Atom), write_term(Term, Options)).
write_term_to_chars(Chars, Term, Options) :-
    with_output_to(chars(Chars), write_term(Term, Options)).
write_term_to_codes(First, Second, Options) :-
    (   result_is_last(First, Second)
    ->  with_output_to(codes(Second), write_term(First, Options))
    ;   with_output_to(codes(First), write_term(Second, Options))
    ).

%! format_to_atom(?Atom, +Format, +Arguments)
%! format_to_chars(?Chars, +Format, +Arguments)
%! format_to_codes(?Codes, +Format, +Arguments)
%  The first argument is the text that format/2 gives.
format_to_atom(Atom, Format, Arguments) :-
    format(atom(Atom), Format, Arguments).
format_to_chars(First, Second, Third) :-
    (   result_is_last(First, Third)
    ->  format(codes(Third), First, Second)
    ;   format(chars(First), Second, Third)
    ).
format_to_codes(First, Second, Third) :-
    (   result_is_last(First, Third)
    ->  format(codes(Third), First, Second)
    ;   format(codes(First), Second, Third)
    ).

result_is_last(First, Last) :-
    nonvar(First),
    var(Last).

%! read_from_atom(+Atom, ?Term)
%! read_from_chars(+Chars, ?Term)
%! read_from_codes(+Codes, ?Term)
%  Reads Term from a text.
read_from_atom(Atom, Term) :-
    read_term_from_atom(Atom, Term, []).
read_from_chars(Chars, Term) :-
    read_term_from_chars(Chars, Term, []).
read_from_codes(Codes, Term) :-
    read_term_from_codes(Codes, Term, []).

%! read_term_from_chars(+Chars, ?Term, +Options)
%! read_term_from_codes(+Codes, ?Term, +Options)
%  As read_term_from_atom/3.
read_term_from_chars(Chars, Term, Options) :-
    string_chars(Text, Chars),
    read_term_from_atom(Text, Term, Options).
read_term_from_codes(Codes, Term, Options) :-
    string_codes(Text, Codes),
    read_term_from_atom(Text, Term, Options).

%! open_output_chars_stream(-Stream)
%! open_output_codes_stream(-Stream)
%  The same as open_output_atom_stream/1.
open_output_chars_stream(Stream) :-
    open_output_atom_stream(Stream).
open_output_codes_stream(Stream) :-
    open_output_atom_stream(Stream).

%! close_output_atom_stream(+Stream, ?Atom)
%! close_output_chars_stream(+Stream, ?Chars)
%! close_output_codes_stream(+Stream, ?Codes)
%  Closes a stream of open_output_atom_stream/1, and gives what was written to it.
close_output_atom_stream(Stream, Atom) :-
    '$close_memory'(Stream, Text),
    atom_string(Found, Text),
    Atom = Found.
close_output_chars_stream(Stream, Chars) :-
    '$close_memory'(Stream, Text),
    string_chars(Text, Chars).
close_output_codes_stream(Stream, Codes) :-
    '$close_memory'(Stream, Text),
    string_codes(Text, Codes).

%! open_input_atom_stream(+Atom, -Stream)
%! open_input_chars_stream(+Chars, -Stream)
%! open_input_codes_stream(+Codes, -Stream)
%  Stream reads a text.
open_input_atom_stream(Atom, Stream) :-
    open_string(Atom, Stream).
open_input_chars_stream(Chars, Stream) :-
    open_string(Chars, Stream).
open_input_codes_stream(Codes, Stream) :-
    open_string(Codes, Stream).

%! close_input_atom_stream(+Stream)
%! close_input_chars_stream(+Stream)
%! close_input_codes_stream(+Stream)
%  The same as close/1.
close_input_atom_stream(Stream) :-
    close(Stream).
close_input_chars_stream(Stream) :-
    close(Stream).
close_input_codes_stream(Stream) :-
    close(Stream).

%! read_token_from_atom(+Atom, ?Token)
%! read_token_from_chars(+Chars, ?Token)
%! read_token_from_codes(+Codes, ?Token)
%  Token is the first of a text, as read_token/2 gives it.
read_token_from_atom(Atom, Token) :-
    setup_call_cleanup(open_string(Atom, Stream), system:read_token(Stream, Token), close(Stream)).
read_token_from_chars(Chars, Token) :-
    read_token_from_atom(Chars, Token).
read_token_from_codes(Codes, Token) :-
    read_token_from_atom(Codes, Token).
