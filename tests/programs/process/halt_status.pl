% halt/1 flushes pending output, passes through catch/3 and sets the exit status.
% exit: 7

:- initialization(main).

main :-
    write(before),
    catch(halt(7), never, true),
    write(after).
