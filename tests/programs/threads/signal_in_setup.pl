% The setup goal is the first thing in the program that could lead to a signal.
:- initialization(main).

main :-
    catch(setup_call_cleanup(setup, sleep(10), writeln(cleaned)), stop, writeln(stopped)).

setup :-
    thread_create(thread_signal(main, throw(stop)), Thread),
    thread_join(Thread),
    writeln(ready).
