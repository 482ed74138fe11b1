% GNU Prolog's predicates for the operating system.

%! file_exists(+Path)
%  There is a file or a directory of that name.
file_exists(Path) :-
    access_file(Path, exist).

%! file_permission(+Path, +Permissions)
%  Path has a permission, or each of a list: read, write, execute or search.
file_permission(Path, Permissions) :-
    size_file(Path, _),
    (   is_list(Permissions)
    ->  forall(member(Permission, Permissions), access_file(Path, Permission))
    ;   access_file(Path, Permissions)
    ).

%! unlink(+File)
%  Removes File if it can.
unlink(File) :-
    must_be(atom, File),
    catch(system:delete_file(File), error(_, _), true).

%! working_directory(?Directory)
%  Directory is the working directory, without a final slash.
working_directory(Directory) :-
    working_directory(Current, Current),
    atom_concat(Current, x, Entry),
    file_directory_name(Entry, Directory).

%! change_directory(+Directory)
%  Makes Directory the working directory.
change_directory(Directory) :-
    working_directory(_, Directory).

%! is_relative_file_name(+Name)
%  Name does not start with a slash.
is_relative_file_name(Name) :-
    must_be(atom, Name),
    \+ is_absolute_file_name(Name).

%! decompose_file_name(+Path, ?Directory, ?Prefix, ?Suffix)
%  Path is Directory, with its final slash, then Prefix, then Suffix, with its dot.
decompose_file_name(Path, Directory, Prefix, Suffix) :-
    must_be(atom, Path),
    atomic_list_concat(Parts, /, Path),
    last(Parts, File),
    atom_concat(Directory, File, Path),
    file_name_extension(Stem, _, File),
    atom_concat(Stem, Suffix, File),
    Prefix = Stem.

%! system(+Command)
%! system(+Command, ?Status)
%  The same as shell/1 and shell/2.
system(Command) :-
    shell(Command, 0).
system(Command, Status) :-
    shell(Command, Status).

%! spawn(+Program, +Arguments)
%! spawn(+Program, +Arguments, ?Status)
%  Runs Program, which is looked for in PATH, with Arguments, which no shell reads. Status is 0 if left out.
spawn(Program, Arguments) :-
    spawn(Program, Arguments, 0).
spawn(Program, Arguments, Status) :-
    (   sub_atom(Program, _, _, _, /)
    ->  Path = Program
    ;   Path = path(Program)
    ),
    process_create(Path, Arguments, [process(Pid)]),
    wait(Pid, Status).

%! popen(+Command, +Mode, -Stream)
%  Has /bin/sh run Command, whose output Stream reads or whose input it writes, as Mode says.
popen(Command, Mode, Stream) :-
    must_be(oneof([read, write]), Mode),
    memberchk(Mode-Option, [read-stdout(pipe(Stream)), write-stdin(pipe(Stream))]),
    % Whatever becomes of Command, closing the stream only waits for it.
    process_create('/bin/sh', ['-c', '/bin/sh -c "$0"; exit 0', Command], [Option]).

%! exec(+Command, -Input, -Output, -Errors)
%! exec(+Command, -Input, -Output, -Errors, -Pid)
%  Has /bin/sh run Command, with a stream for each of its standard ones.
exec(Command, Input, Output, Errors) :-
    exec(Command, Input, Output, Errors, _).
exec(Command, Input, Output, Errors, Pid) :-
    Pipes = [stdin(pipe(Input)), stdout(pipe(Output)), stderr(pipe(Errors))],
    process_create('/bin/sh', ['-c', Command], [process(Pid)|Pipes]).

%! wait(+Pid, ?Status)
%  Waits for a child. Status is its exit code, or 128 plus the signal that ended it.
wait(Pid, Status) :-
    process_wait(Pid, Ending),
    (   Ending = killed(Signal)
    ->  Status is 128 + Signal
    ;   Ending = exit(Status)
    ).

%! send_signal(+Pid, +Signal)
%  The same as process_kill/2.
send_signal(Pid, Signal) :-
    process_kill(Pid, Signal).

%! prolog_pid(?Pid)
%  Pid is the number of this process.
prolog_pid(Pid) :-
    process_id(Pid).

%! date_time(?Now)
%  Now is dt(Year, Month, Day, Hour, Minute, Second) in local time.
date_time(dt(Year, Month, Day, Hour, Minute, Second)) :-
    get_time(Now),
    stamp_date_time(Now, date(Year, Month, Day, Hour, Minute, Seconds, _, _, _), local),
    Second is floor(Seconds).

%! host_name(?Name)
%  Name is that of this computer.
host_name(Name) :-
    '$system_names'([_, _, Name, _]).

%! os_version(?Version)
%  Version is the name and the release of the operating system.
os_version(Version) :-
    '$system_names'([System, Release, _, _]),
    atomic_list_concat([System, ' ', Release], Version).

%! architecture(?Name)
%  Name is that of the processor's kind.
architecture(Name) :-
    '$system_names'([_, _, _, Name]).
