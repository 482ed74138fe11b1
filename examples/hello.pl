% The smallest program. Run it, or build an executable from it:
%
%     hornlift run examples/hello.pl
%     hornlift build examples/hello.pl -o hello

% This directive names the goal to run once the file has been loaded.
:- initialization(main).

main :-
    write('Hello, world!'),
    nl.
