%% library(dcg/high_order)
%% no_autoload
% Grammar rules that take other rules. Those that come from a caller run through phrase/3.

%! sequence(:Element, ?Items, ?List, ?Rest)
%  Element for each of Items, longest first.
sequence(Element, [Item|Items]) -->
    call(Element, Item),
    sequence(Element, Items).
sequence(_, []) --> [].

%! sequence(:Element, :Separator, ?Items, ?List, ?Rest)
%  Element for each of Items with Separator between; a separator commits to another element.
sequence(Element, Separator, Items, List, Rest) :-
    (   Items = [Item|Others],
        call(Element, Item, List, Middle)
    *-> sequence_after(Others, Element, Separator, Middle, Rest)
    ;   Items = [],
        Rest = List
    ).

sequence_after(Items, Element, Separator, List, Rest) :-
    (   Items = [Item|Others],
        phrase(Separator, List, Start)
    ->  call(Element, Item, Start, Middle),
        sequence_after(Others, Element, Separator, Middle, Rest)
    ;   Items = [],
        Rest = List
    ).

%! sequence(:Start, :Element, :Separator, :End, ?Items, ?List, ?Rest)
%  The first way to have sequence//3 between Start and End.
sequence(Start, Element, Separator, End, Items, List, Rest) :-
    phrase(Start, List, Inside),
    sequence(Element, Separator, Items, Inside, After),
    phrase(End, After, Left),
    !,
    Rest = Left.

%! optional(:Match, :Default, ?List, ?Rest)
%  Match if it can be, and else Default.
optional(Match, Default, List, Rest) :-
    (   phrase(Match, List, Left)
    ->  Rest = Left
    ;   phrase(Default, List, Rest)
    ).

%! foreach(:Generator, :Element, ?List, ?Rest)
%! foreach(:Generator, :Element, :Separator, ?List, ?Rest)
%  Element for each solution of Generator, with Separator between.
foreach(Generator, Element, List, Rest) :-
    foreach(Generator, Element, [], List, Rest).
foreach(Generator, Element, Separator, List, Rest) :-
    term_variables(Generator, Own),
    term_variables(Own-Element-Separator, All),
    append(Own, Shared, All),
    findall(Own, Generator, Solutions),
    foreach_phrase(Solutions, t(Own, Shared, Element, Separator), List, Rest).

foreach_phrase([], _, List, List).
foreach_phrase([Solution|Solutions], Pattern, List, Rest) :-
    arg(2, Pattern, Shared),
    copy_term_nat(Pattern, t(Solution, Shared, Element, Separator)),
    phrase(Element, List, Middle),
    (   Solutions == []
    ->  Rest = Middle
    ;   phrase(Separator, Middle, Next),
        foreach_phrase(Solutions, Pattern, Next, Rest)
    ).
