% The goals of at_halt/1 run without a call of halt too, in their module, whichever thread gave them.
:- module(at_end, []).
:- at_halt(say(directive)).
:- initialization(main).

main :-
    thread_create(at_halt(say(thread)), Thread),
    thread_join(Thread),
    say(main).

say(Term) :-
    write(Term),
    nl.
