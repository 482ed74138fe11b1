%% library(option)
% Lists of options, each Name(Value) or Name = Value.

%! option(?Option, +Options)
%  The first option of that name in Options unifies with Option.
option(Option, Options) :-
    option_find(Option, Options, _, Found),
    Option = Found.

%! option(?Option, +Options, +Default)
%  As option/2, with Default as the value if Options has none.
option(Option, Options, Default) :-
    (   option_find(Option, Options, _, Found)
    ->  Option = Found
    ;   arg(1, Option, Default)
    ).

%! select_option(?Option, +Options, -Rest)
%  As option/2, and Rest holds the other options.
select_option(Option, Options, Rest) :-
    option_find(Option, Options, Item, Found),
    Option = Found,
    selectchk(Item, Options, Rest).

%! select_option(?Option, +Options, -Rest, +Default)
%  As option/3, and Rest holds the other options.
select_option(Option, Options, Rest, Default) :-
    (   option_find(Option, Options, _, _)
    ->  select_option(Option, Options, Rest)
    ;   arg(1, Option, Default),
        Rest = Options
    ).

option_find(Option, Options, Item, Found) :-
    must_be(list_or_partial_list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   memberchk(Found, Options)
    ->  Item = Found
    ;   Arity =:= 1,
        arg(1, Found, Value),
        Item = (Name = Value),
        memberchk(Item, Options)
    ).

%! merge_options(+New, +Old, -Merged)
%  Merged has the options of New, and those of Old with other names, all as Name(Value).
merge_options(New, Old, Merged) :-
    must_be(list, New),
    must_be(list, Old),
    append(New, Old, All),
    maplist(system:option_keyed, All, Pairs),
    (   (   New == []
        ;   Old == []
        )
    ->  pairs_values(Pairs, Merged)
    ;   sort(1, @<, Pairs, Sorted),
        pairs_values(Sorted, Merged)
    ).

option_keyed(Item, Name/Arity-Option) :-
    must_be(nonvar, Item),
    (   Item = (Key = Value)
    ->  Option =.. [Key, Value]
    ;   Option = Item
    ),
    functor(Option, Name, Arity).

%! meta_options(+IsMeta, :Options, -Qualified)
%  Qualified is Options with the caller's module before each value whose name IsMeta accepts.
meta_options(IsMeta, Options, Qualified) :-
    strip_module(Options, Module, List),
    must_be(list, List),
    maplist(system:option_qualified(Module, IsMeta), List, Qualified).

option_qualified(Module, IsMeta, Option, Qualified) :-
    (   Option = (Name = Value),
        call(Module:IsMeta, Name)
    ->  Qualified = (Name = Module:Value)
    ;   Option =.. [Name, Value],
        call(Module:IsMeta, Name)
    ->  Qualified =.. [Name, Module:Value]
    ;   Qualified = Option
    ).
