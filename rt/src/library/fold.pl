% Folding lists from the left.
%% library(apply)

%! foldl(:Goal, ?List, +Start, -End)
%  Calls Goal with each element, the state so far and the next state.
foldl(_, [], State, State).
foldl(Goal, [A|As], State0, State) :-
    call(Goal, A, State0, State1),
    foldl(Goal, As, State1, State).

%! foldl(:Goal, ?As, ?Bs, +Start, -End)
%  Calls Goal with the elements at each position of two lists, the state so far and the next state.
foldl(_, [], [], State, State).
foldl(Goal, [A|As], [B|Bs], State0, State) :-
    call(Goal, A, B, State0, State1),
    foldl(Goal, As, Bs, State1, State).

%! foldl(:Goal, ?As, ?Bs, ?Cs, +Start, -End)
%  Calls Goal with the elements at each position of three lists, the state so far and the next state.
foldl(_, [], [], [], State, State).
foldl(Goal, [A|As], [B|Bs], [C|Cs], State0, State) :-
    call(Goal, A, B, C, State0, State1),
    foldl(Goal, As, Bs, Cs, State1, State).

%! foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +Start, -End)
%  Calls Goal with the elements at each position of four lists, the state so far and the next state.
foldl(_, [], [], [], [], State, State).
foldl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], State0, State) :-
    call(Goal, A, B, C, D, State0, State1),
    foldl(Goal, As, Bs, Cs, Ds, State1, State).

%! scanl(:Goal, ?List, +Start, -States)
%  As foldl/4, and States holds every state from Start on.
scanl(_, [], State, [State]).
scanl(Goal, [A|As], State0, [State0|States]) :-
    call(Goal, A, State0, State1),
    scanl(Goal, As, State1, States).

%! scanl(:Goal, ?As, ?Bs, +Start, -States)
%  As foldl/5, and States holds every state from Start on.
scanl(_, [], [], State, [State]).
scanl(Goal, [A|As], [B|Bs], State0, [State0|States]) :-
    call(Goal, A, B, State0, State1),
    scanl(Goal, As, Bs, State1, States).

%! scanl(:Goal, ?As, ?Bs, ?Cs, +Start, -States)
%  As foldl/6, and States holds every state from Start on.
scanl(_, [], [], [], State, [State]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], State0, [State0|States]) :-
    call(Goal, A, B, C, State0, State1),
    scanl(Goal, As, Bs, Cs, State1, States).

%! scanl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +Start, -States)
%  As foldl/7, and States holds every state from Start on.
scanl(_, [], [], [], [], State, [State]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], State0, [State0|States]) :-
    call(Goal, A, B, C, D, State0, State1),
    scanl(Goal, As, Bs, Cs, Ds, State1, States).
