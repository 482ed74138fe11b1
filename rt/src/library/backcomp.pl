% Old names that SWI-Prolog still answers to.

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%  The same as atomic_list_concat/2,3.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

%! concat(?Front, ?Back, ?Atom)
%  As atom_concat/3.
concat(Front, Back, Atom) :-
    atom_concat(Front, Back, Atom).

%! string_to_list(?String, ?Codes)
%  The same as string_codes/2.
string_to_list(String, Codes) :-
    string_codes(String, Codes).

%! substring(+Text, +Start, +Length, -String)
%  String has Length characters of Text, from the position Start, counted from 1.
substring(Text, Start, Length, String) :-
    Before is Start - 1,
    sub_string(Text, Before, Length, _, String).

%! sformat(-String, +Format)
%! sformat(-String, +Format, :Arguments)
%  String is what format/2 would write.
sformat(String, Format) :-
    format(string(String), Format, []).
sformat(String, Format, Arguments) :-
    strip_module(user:Arguments, Module, Plain),
    call(Module:format(string(String), Format, Plain)).

%! write_ln(@Term)
%  The same as writeln/1.
write_ln(Term) :-
    writeln(Term).

%! flush
%  The same as flush_output/0.
flush :-
    flush_output.

%! hash_term(@Term, -Hash)
%  The same as term_hash/2.
hash_term(Term, Hash) :-
    term_hash(Term, Hash).

%! proper_list(@Term)
%  The same as is_list/1.
proper_list(Term) :-
    is_list(Term).

%! checklist(:Goal, +List)
%  The same as maplist/2.
checklist(Goal, List) :-
    maplist(Goal, List).

%! sublist(:Goal, +List, -Kept)
%  The same as include/3.
sublist(Goal, List, Kept) :-
    include(Goal, List, Kept).

%! merge(+Sorted, +Other, -Merged)
%  Merged has all the items of two sorted lists, in order.
merge(Sorted, Other, Merged) :-
    append(Sorted, Other, Both),
    msort(Both, Merged).

%! merge_set(+Set, +Other, -Union)
%  The same as ord_union/3.
merge_set(Set, Other, Union) :-
    ord_union(Set, Other, Union).

%! feature(?Flag, ?Value)
%  The same as current_prolog_flag/2.
feature(Flag, Value) :-
    current_prolog_flag(Flag, Value).

%! set_feature(+Flag, +Value)
%  The same as set_prolog_flag/2.
set_feature(Flag, Value) :-
    set_prolog_flag(Flag, Value).

%! 'C'(?List, ?Head, ?Tail)
%  List is [Head|Tail], as old translations of grammar rules say it.
'C'([Head|Tail], Head, Tail).
