:- use_module(library(pure_input)).
:- include(queries).

:- use_module(library(dcg/basics)).

numbers([N|Ns]) --> integer(N), !, blanks, numbers(Ns).
numbers([]) --> [].
total(Count, Sum) :-
    setup_call_cleanup(open('numbers.txt', write, Out), forall(between(1, Count, N), format(Out, "~d~n", [N])), close(Out)),
    phrase_from_file(numbers(Ns), 'numbers.txt'),
    sum_list(Ns, Sum).
from_text(Text, Grammar) :- open_string(Text, In), phrase_from_stream(Grammar, In).

query(total(3, _)).
query(total(3000, _)).
query(from_text("4 5 6", numbers(_))).
query(from_text("4 x", numbers(_))).
query(from_text("a-b-c", (string(_), "-", remainder(_)))).
