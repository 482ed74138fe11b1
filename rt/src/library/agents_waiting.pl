% The agents of one computation that wait, and how they are woken.
%
% They are in a table, as waiter(Spent, Agents, Variables). A variable has only their keys, so that
% copying it with its constraints does not reach the rest of the computation. Its attribute is
% waiters(Live, Listed, Keys), and a key is key(Spent, Slot, Kind). Waking only binds Spent and notes
% the slot, which backtracking undoes if the tell turns out inconsistent.
%
% A room is room(Woken, Table, Free, Count, Polled, Held, Standstill). A free slot of the table has the
% number of the next. Polled and Held are lists of keys. The global variable '$agents' lists the rooms of
% this thread, innermost first.

%! '$agent_open_room'(-Room, -Outer)
%  Starts a computation, inside those whose rooms are Outer.
'$agent_open_room'(Room, Outer) :-
    agent_rooms(Outer),
    Room = room([], table(2), 1, 0, [], [], false),
    b_setval('$agents', [Room|Outer]).

%! '$agent_close_room'(+Outer)
%  Ends the innermost computation.
'$agent_close_room'(Outer) :-
    b_setval('$agents', Outer).

agent_rooms(Rooms) :-
    (   nb_current('$agents', Found)
    ->  Rooms = Found
    ;   Rooms = []
    ).

%! '$agent_suspend'(+Room, +Agent, +Needs)
%  Agent waits until one of Needs is met.
'$agent_suspend'(Room, Agent, Needs) :-
    Key = key(_, _, ask),
    agent_watch(Needs, Key, Room, false, Watched),
    term_variables(Watched, Variables),
    agent_seat(Room, Key, [Agent], Variables).

agent_watch([], _, _, _, []).
agent_watch([Need|Needs], Key, Room, IsPolled, [Variables|Watched]) :-
    arg(1, Need, Variables),
    (   Need = changed(_),
        IsPolled == false
    ->  arg(5, Room, Polled),
        setarg(5, Room, [Key|Polled]),
        agent_watch(Needs, Key, Room, true, Watched)
    ;   Need = narrowed(_)
    ->  agent_watch_domains(Variables, Key),
        agent_watch(Needs, Key, Room, IsPolled, Watched)
    ;   agent_watch(Needs, Key, Room, IsPolled, Watched)
    ).

% Among residual goals the propagator shows as one that says nothing.
agent_watch_domains([], _).
agent_watch_domains([Variable|Variables], Key) :-
    Key = key(Spent, _, _),
    '$fd_new_propagator'(Spent, system:agent_wake(Key), in(Variable, ..(inf, sup)), Propagator),
    '$fd_watch'(Variable, Propagator),
    agent_watch_domains(Variables, Key).

%! '$agent_hold'(+Room, +Agents, @End)
%  Agents are held back until another waits for the variable End. Fails if that is so already.
'$agent_hold'(Room, Agents, End) :-
    var(End),
    \+ get_attr(End, '$agents', _),
    Key = key(_, _, held),
    agent_seat(Room, Key, Agents, [End]),
    arg(6, Room, Held),
    setarg(6, Room, [Key|Held]).

agent_seat(Room, Key, Agents, Variables) :-
    Room = room(_, Current, Slot, Count, _, _, _),
    (   arg(Slot, Current, Next)
    ->  Table = Current
    ;   agent_grow(Current, Slot, Table),
        setarg(2, Room, Table),
        arg(Slot, Table, Next)
    ),
    Key = key(Spent, Slot, _),
    setarg(Slot, Table, waiter(Spent, Agents, Variables)),
    setarg(3, Room, Next),
    More is Count + 1,
    setarg(4, Room, More),
    agent_list_on(Variables, Key).

agent_grow(Full, First, Table) :-
    Full =.. [Name|Waiters],
    From is First + 1,
    To is 2 * First,
    numlist(From, To, Free),
    append(Waiters, Free, Slots),
    Table =.. [Name|Slots].

agent_list_on([], _).
agent_list_on([Variable|Variables], Key) :-
    (   get_attr(Variable, '$agents', waiters(Live, Listed, Keys))
    ->  (   Keys = [Newest|_],
            arg(3, Newest, held)
        ->  agent_wake(Newest)
        ;   true
        ),
        NowLive is Live + 1,
        NowListed is Listed + 1,
        put_attr(Variable, '$agents', waiters(NowLive, NowListed, [Key|Keys]))
    ;   put_attr(Variable, '$agents', waiters(1, 1, [Key]))
    ),
    agent_list_on(Variables, Key).

%! '$agent_hook'(+Waiters, ?Value)
%  A variable that agents wait for has been bound. The oldest is woken first.
'$agent_hook'(waiters(_, _, Keys), _) :-
    agent_wake_all(Keys).

agent_wake_all([]).
agent_wake_all([Key|Older]) :-
    agent_wake_all(Older),
    agent_wake(Key).

agent_wake(key(Spent, Slot, _)) :-
    (   var(Spent)
    ->  agent_rooms(Rooms),
        agent_wake_in(Rooms, Spent, Slot)
    ;   true
    ).

% The key on a copy of a variable fits no room.
agent_wake_in([], _, _).
agent_wake_in([Room|Rooms], Spent, Slot) :-
    Room = room(Woken, Table, _, _, _, _, _),
    (   arg(Slot, Table, waiter(Own, _, _)),
        Own == Spent
    ->  Spent = true,
        setarg(1, Room, [Slot|Woken])
    ;   agent_wake_in(Rooms, Spent, Slot)
    ).

%! '$agent_take_woken'(+Room, -Agents, +Rest)
%  Agents has those that have been woken, in that order, and then Rest. They leave the room.
'$agent_take_woken'(Room, Agents, Rest) :-
    Room = room(Woken, _, _, _, _, _, Standstill),
    (   Standstill == true
    ->  setarg(7, Room, false)
    ;   true
    ),
    (   Woken == []
    ->  Agents = Rest
    ;   setarg(1, Room, []),
        agent_unseat(Woken, Room, Rest, Agents)
    ).

% The trail may keep an old value of the table for good, and a whole stream with it, so a waiter is
% emptied. Only the failure of the whole computation goes back past this.
agent_unseat([], _, Agents, Agents).
agent_unseat([Slot|Slots], Room, Later, All) :-
    Room = room(_, Table, Free, Count, _, _, _),
    arg(Slot, Table, Waiter),
    Waiter = waiter(_, Agents, Variables),
    agent_unlist(Variables),
    append(Agents, Later, Joined),
    nb_setarg(2, Waiter, []),
    nb_setarg(3, Waiter, []),
    setarg(Slot, Table, Free),
    setarg(3, Room, Slot),
    Fewer is Count - 1,
    setarg(4, Room, Fewer),
    agent_unseat(Slots, Room, Joined, All).

% Spent keys are swept out once they outnumber the others. Aliasing and copying can leave the count
% of live ones wrong, so only a sweep removes the attribute.
agent_unlist([]).
agent_unlist([Variable|Variables]) :-
    (   get_attr(Variable, '$agents', waiters(Live, Listed, Keys))
    ->  Left is Live - 1,
        (   Listed > 2 * Left
        ->  agent_sweep(Keys, Kept, 0, Count),
            (   Count =:= 0
            ->  del_attr(Variable, '$agents')
            ;   put_attr(Variable, '$agents', waiters(Count, Count, Kept))
            )
        ;   put_attr(Variable, '$agents', waiters(Left, Listed, Keys))
        )
    ;   true
    ),
    agent_unlist(Variables).

agent_sweep([], [], Count, Count).
agent_sweep([Key|Keys], Kept, Count0, Count) :-
    arg(1, Key, Spent),
    (   var(Spent)
    ->  Kept = [Key|More],
        Count1 is Count0 + 1
    ;   Kept = More,
        Count1 = Count0
    ),
    agent_sweep(Keys, More, Count1, Count).

%! '$agent_rouse'(+Room, +Group, -Count)
%  Wakes those that are polled, or those that are held. There were Count of them.
'$agent_rouse'(Room, Group, Count) :-
    Room = room(_, Table, _, _, Polled, Held, _),
    (   Group == polled
    ->  agent_sweep(Polled, Live, 0, Count),
        agent_split(Live, Table, Untouched, Keys),
        setarg(5, Room, Untouched)
    ;   agent_sweep(Held, Keys, 0, Count),
        setarg(6, Room, [])
    ),
    agent_wake_all(Keys).

% Nothing has been told about variables that are in no constraint.
agent_split([], _, [], []).
agent_split([Key|Keys], Table, Untouched, Others) :-
    arg(2, Key, Slot),
    arg(Slot, Table, waiter(_, _, Variables)),
    (   agent_are_free(Variables)
    ->  Untouched = [Key|More],
        agent_split(Keys, Table, More, Others)
    ;   Others = [Key|More],
        agent_split(Keys, Table, Untouched, More)
    ).

agent_are_free([]).
agent_are_free([Variable|Variables]) :-
    get_attrs(Variable, Attributes),
    Attributes = att('$agents', _, []),
    agent_are_free(Variables).

%! '$agent_take_all'(+Room, -Agents)
%  Agents leave the room, which is at a standstill until '$agent_take_woken'/3 is next called.
'$agent_take_all'(Room, Agents) :-
    arg(2, Room, Table),
    Table =.. [_|Slots],
    agent_keys(Slots, 1, [], Keys),
    agent_wake_all(Keys),
    '$agent_take_woken'(Room, Agents, []),
    setarg(7, Room, true).

agent_keys([], _, Keys, Keys).
agent_keys([Content|Slots], Slot, Older, Keys) :-
    Next is Slot + 1,
    (   Content = waiter(Spent, _, _)
    ->  agent_keys(Slots, Next, [key(Spent, Slot, ask)|Older], Keys)
    ;   agent_keys(Slots, Next, Older, Keys)
    ).

%! '$agent_at_standstill'
%  The agents of the innermost computation are asking for the last time.
'$agent_at_standstill' :-
    agent_rooms([Room|_]),
    arg(7, Room, true).

%! '$agent_room_is'(+Room, +State)
%  The room is empty; or holding some agents back; or asleep, so that only a binding would stir it.
'$agent_room_is'(Room, State) :-
    agent_room_is(State, Room).

agent_room_is(empty, room(_, _, _, 0, _, _, _)).
agent_room_is(holding, room(_, _, _, _, _, [_|_], _)).
agent_room_is(asleep, room([], _, _, _, [], [], _)).
