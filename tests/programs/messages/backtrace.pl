% An uncaught error names the line where it arose, and the callers that were waiting.
% exit: 2

:- initialization(main).

main :-
    write(started),
    nl,
    report([a, b]),
    write(never).

report(Items) :-
    total(Items, Total),
    write(Total).

total(Items, Total) :-
    reverse(Items, Reversed),
    lenght(Reversed, Count),
    Total is Count + 1.
