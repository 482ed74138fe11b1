%% library(json, http/json)
% Writing JSON. A value that fits in the width goes on one line.

%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%  Writes Term. Options are width(Columns), where 0 means one line, step(Columns), tab(Columns),
%  indent(Columns), serialize_unknown(Bool), null(T), true(T) and false(T).
json_write(Stream, Term) :-
    json_write(Stream, Term, []).
json_write(Stream, Term, Options) :-
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    option(indent(Indent), Options, 0),
    json_checked(Term, Options, Value),
    json_put(Value, Stream, Indent, layout(Width, Step, Tab)).

%! is_json_term(@Term)
%! is_json_term(@Term, +Options)
%  json_write/3 can write Term.
is_json_term(Term) :-
    is_json_term(Term, []).
is_json_term(Term, Options) :-
    ground(Term),
    acyclic_term(Term),
    catch(system:json_checked(Term, Options, _), error(type_error(_, _), _), fail).

% The whole term is checked first, so that an error leaves nothing half written.
json_checked(Term, Options, Value) :-
    must_be(acyclic, Term),
    '$json_constants'(Options, Constants),
    option(serialize_unknown(Lax), Options, false),
    json_tagged(Constants-Lax, Term, Value).

json_tagged(Style, Term, Value) :-
    Style = Constants-Lax,
    (   var(Term)
    ->  instantiation_error(Term)
    ;   member(Name-Constant, Constants),
        Constant == Term
    ->  Value = bare(Name)
    ;   is_list(Term)
    ->  Value = array(Values),
        maplist(system:json_tagged(Style), Term, Values)
    ;   Term = json(Members)
    ->  must_be(list, Members),
        Value = object(Values),
        maplist(system:json_tagged_member(Style), Members, Values)
    ;   integer(Term)
    ->  Value = bare(Term)
    ;   number(Term),
        abs(Term) < inf
    ->  Float is float(Term),
        Value = bare(Float)
    ;   (   atom(Term)
        ;   string(Term)
        )
    ->  Value = text(Term)
    ;   Lax == true
    ->  format(string(Text), '~w', [Term]),
        Value = text(Text)
    ;   type_error(json_term, Term)
    ).

json_tagged_member(Style, Member, member(Key, Value)) :-
    must_be(nonvar, Member),
    (   (   Member = (Key=Term)
        ;   Member = Key-Term
        ;   Member =.. [Key, Term]
        )
    ->  must_be(atomic, Key),
        json_tagged(Style, Term, Value)
    ;   type_error(pair, Member)
    ).

json_put(bare(Word), Stream, _, _) :-
    write(Stream, Word).
json_put(text(Text), Stream, _, _) :-
    string_codes(Text, Codes),
    json_escaped(Codes, 0, Escaped),
    format(Stream, '"~s"', [Escaped]).
json_put(member(Key, Value), Stream, Indent, Layout) :-
    json_put(text(Key), Stream, Indent, Layout),
    put_char(Stream, :),
    json_put(Value, Stream, Indent, Layout).
json_put(array(Values), Stream, Indent, Layout) :-
    json_put_group(Values, '[', ' ]', ']', Stream, Indent, Layout).
json_put(object(Members), Stream, Indent, Layout) :-
    json_put_group(Members, '{', '}', '}', Stream, Indent, Layout).

json_put_group(Items, Open, FlatClose, Close, Stream, Indent, Layout) :-
    Layout = layout(Width, Step, Tab),
    (   line_position(Stream, Column),
        Column =\= Indent
    ->  put_char(Stream, ' ')
    ;   true
    ),
    write(Stream, Open),
    (   Items == []
    ->  write(Stream, Close)
    ;   (   Width =:= 0
        ;   Room is Width - Indent - 2,
            json_items_fit(Items, Room, _)
        )
    ->  json_put_items(Items, ', ', Stream, Indent, layout(0, Step, Tab)),
        write(Stream, FlatClose)
    ;   Deeper is Indent + Step,
        json_margin(Deeper, Tab, Inner),
        json_margin(Indent, Tab, Outer),
        atom_concat(',', Inner, Between),
        write(Stream, Inner),
        json_put_items(Items, Between, Stream, Deeper, Layout),
        format(Stream, '~w~w', [Outer, Close])
    ).

json_put_items([Item|Items], Between, Stream, Indent, Layout) :-
    json_put(Item, Stream, Indent, Layout),
    (   Items == []
    ->  true
    ;   write(Stream, Between),
        json_put_items(Items, Between, Stream, Indent, Layout)
    ).

json_margin(Indent, Tab, Margin) :-
    (   Tab > 1
    ->  divmod(Indent, Tab, Tabs, Spaces)
    ;   Tabs-Spaces = 0-Indent
    ),
    format(atom(Margin), '~n~*c~*c', [Tabs, 0'\t, Spaces, 32]).

% These fail as soon as the room is used up, so their cost is bounded by the width.
json_items_fit([], Room, Room).
json_items_fit([Item|Items], Room0, Room) :-
    Room0 >= 0,
    json_fits(Item, Room0, Room1),
    Room1 >= 0,
    (   Items == []
    ->  Room = Room1
    ;   Room2 is Room1 - 2,
        json_items_fit(Items, Room2, Room)
    ).

json_fits(bare(Word), Room0, Room) :-
    string_length(Word, Length),
    Room is Room0 - Length.
json_fits(text(Text), Room0, Room) :-
    string_length(Text, Length),
    Room is Room0 - Length - 2.
json_fits(member(Key, Value), Room0, Room) :-
    json_fits(text(Key), Room0, Room1),
    Room2 is Room1 - 2,
    json_fits(Value, Room2, Room).
json_fits(array(Values), Room0, Room) :-
    Inside is Room0 - 2,
    json_items_fit(Values, Inside, Room).
json_fits(object(Members), Room0, Room) :-
    json_fits(array(Members), Room0, Room).

json_escaped([], _, []).
json_escaped([Code|Codes], Previous, Escaped) :-
    (   json_short_escape(Code, Letter)
    ->  Escaped = [0'\\, Letter|More]
    ;   Code < 32
    ->  format(codes(Long), '\\u~|~`0t~16r~4+', [Code]),
        append(Long, More, Escaped)
    ;   Code =:= 0'/,
        Previous =:= 0'<
    ->  Escaped = [0'\\, Code|More]
    ;   Escaped = [Code|More]
    ),
    json_escaped(Codes, Code, More).

json_short_escape(0'", 0'").
json_short_escape(0'\\, 0'\\).
json_short_escape(0'\b, 0'b).
json_short_escape(0'\f, 0'f).
json_short_escape(0'\n, 0'n).
json_short_escape(0'\r, 0'r).
json_short_escape(0'\t, 0't).
