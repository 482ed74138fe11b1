% Short forms for processes. The rest of this library is built in.

%! process_kill(+Pid)
%  Sends a process the signal `term`.
process_kill(Pid) :-
    process_kill(Pid, term).

%! process_id(+Process, ?Pid)
%  Pid is the number of Process, which is that number.
process_id(Pid, Pid) :-
    must_be(integer, Pid).

%! shell(+Command)
%  Has /bin/sh run Command, and succeeds if its status is 0.
shell(Command) :-
    shell(Command, 0).
