% The first -g goal that fails ends the program.
% exit: 1
% options: -g "write(one),nl" -g "1 > 2" -g "write(never)"
