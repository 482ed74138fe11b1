:- initialization(main).

main :-
    forall(member(Text, ['a,b\n\n1,2\n  \n,\n\n', 'a\n\nb\n']),
           ( open_string(Text, Stream), csv_read_stream(Stream, Rows, []), writeq(Rows), nl )).
