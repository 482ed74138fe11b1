% Grammar rules for tokens, CSV, JSON and whole files.
:- set_prolog_flag(double_quotes, codes).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(csv)).
:- use_module(library(http/json)).
:- use_module(library(readutil), [read_line_to_string/2, read_file_to_terms/3, read_file_to_codes/3]).
:- use_module(library(main), [argv_options/4]).
:- initialization(main).

main :-
    forall(case(Answer, Goal), show(Answer, Goal)).

:- include(answers).

case(N-R, (member(T, ['12x', '-1.5e2x', '1.x', '1e3', x]), parse(number(N), T, R))).
case(N-R, (parse((blanks, xinteger(N), whites), ' fF x', R))).
case(A-R, (parse((string_without(",", C), ","), 'ab,c', R), atom_codes(A, C))).
case(A-R, (parse((string(C), "-"), 'a-b-c', R), atom_codes(A, C))).
case(L-R, (parse(sequence("[", integer, ",", "]", L), '[1,22]x', R) ; parse(sequence(digit, L), '1x', R))).
case(A, (phrase((foreach(member(X, [1, 2]), integer(X), ", "), optional(atom(z), [])), C), atom_codes(A, C))).
case(Rows, (parse(csv(Rows), 'a,1,"x,""y"""\r\n,2.5,"l\nm"\n', ''))).
case(Rows, (parse(csv(Rows, [separator(0';), strip(true), convert(false), functor(r)]), ' a ; 1\n', ''))).
case(Rows, (parse(csv(Rows), 'a,b\nc\n', ''))).
case(Rows, (csv_write_file('t.csv', [row(a, 'b,"c"'), row(1, 'l\nm')]), ( csv_read_file('t.csv', Rows) ; csv_read_file_row('t.csv', Rows, []) ))).
case(T, (atom_json_term('{"a": [1, -2.5e1, "x\\u0041\\n", true, null], "b": {}}', T, []))).
case(T, (atom_json_term('["x", null]', T, [string(codes), null(nil)]))).
case(C, (atom_json_term('"\\ud83d\\ude00"', A, []), atom_codes(A, C))).
case(Formal-Place,
     (   csv_write_file('ragged.csv', [row(a, b), row(c, d), row(e)]),
         catch(csv_read_file('ragged.csv', _), error(Formal, context(_, Detail)), true),
         sub_atom(Detail, _, _, _, 'ragged.csv'),
         sub_atom(Detail, Start, _, _, line),
         sub_atom(Detail, Start, 6, _, Place)
     )).
case(Rows, (parse(csv(Rows), '1st,-,1e3\n', ''))).
case(T, (member(T, [json([a=1.5]), f(x)]), is_json_term(T))).
case(T, (atom_json_term('[1 2]', T, []))).
case(T, (atom_json_term('{"a":', T, []))).
case(A, (atom_json_term(A, json([a=[1, json([])], b-'x"y', c(@(false))]), [as(atom)]))).
case(A, (numlist(1001, 1015, L), atom_json_term(A, json([k=json([l=L]), m=[]]), [as(atom)]))).
case(A, (atom_json_term(A, [f(x)], [as(atom)]))).
case(A, (with_output_to(atom(A), json_write(current_output, [a])))).
case(Ts-N, (open('t.txt', write, S), write(S, 'a(X, X).\nb.\n'), close(S), read_file_to_terms('t.txt', Ts, []), read_file_to_codes('t.txt', C, []), length(C, N))).
case(P-O, (argv_options(['-vn3', x, '--out-file=a', '--no-verbose', --, '-v'], P, O, []))).
case(P-O, (argv_options(['-n', x], P, O, []))).
case(P-O, (argv_options(['--out_file'], P, O, []))).

opt_type(v, verbose, boolean).
opt_type(verbose, verbose, boolean).
opt_type(n, count, nonneg).
opt_type(out_file, out, file).

parse(Rule, Text, Rest) :-
    atom_codes(Text, Codes),
    phrase(Rule, Codes, Left),
    atom_codes(Rest, Left).
