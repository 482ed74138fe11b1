% A write that fails is reported: by the flush that finds it, or else when the program ends.
% exit: 2
:- initialization(main).

main :-
    open('/dev/full', write, S),
    write(S, a),
    catch(close(S), error(Error, context(_, Why)), true),
    writeq(Error-Why), nl,
    write(S, b),
    close(S, [force(true)]),
    \+ is_stream(S),
    open('/dev/full', write, Forgotten),
    write(Forgotten, c).
