% The two halves of flag/3.

%! get_flag(+Key, ?Value)
%  Value is what flag/3 holds for Key.
get_flag(Key, Value) :-
    flag(Key, Old, Old),
    Value = Old.

%! set_flag(+Key, +Value)
%  Gives the flag of flag/3 a new value.
set_flag(Key, Value) :-
    flag(Key, _, Value).
