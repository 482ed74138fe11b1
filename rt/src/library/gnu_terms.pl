% GNU Prolog's predicates for terms and control.

%! list(?Term)
%  Term is a list.
list(Term) :-
    is_list(Term).

%! partial_list(?Term)
%  Term is a variable, or a list that ends in one.
partial_list(Term) :-
    '$skip_list'(_, Term, Rest),
    var(Rest).

%! list_or_partial_list(?Term)
%  Term is a list or a partial list.
list_or_partial_list(Term) :-
    '$skip_list'(_, Term, Rest),
    (   var(Rest)
    ->  true
    ;   Rest == []
    ).

%! lower_upper(?Lower, ?Upper)
%  Lower and Upper are one character in the two cases, or the same one if it has no case.
lower_upper(Lower, Upper) :-
    (   nonvar(Lower)
    ->  changed_case(upcase_atom, Lower, Upper)
    ;   changed_case(downcase_atom, Upper, Lower)
    ).

changed_case(Change, Char, Changed) :-
    char_code(Char, _),
    call(system:Change, Char, Text),
    (   atom_length(Text, 1)
    ->  Changed = Text
    ;   Changed = Char
    ).

%! new_atom(-Atom)
%  Atom starts with `atom_`, and did not exist before.
new_atom(Atom) :-
    new_atom(atom_, Atom).

%! name_singleton_vars(?Term)
%  Binds each variable that occurs once in Term to '$VARNAME'('_').
name_singleton_vars(Term) :-
    term_singletons(Term, Singletons),
    maplist(=('$VARNAME'('_')), Singletons).

%! name_query_vars(+Bindings, ?Rest)
%  Binds each variable in a list of Name = Variable to '$VARNAME'(Name). Rest holds the other items.
name_query_vars(Bindings, Rest) :-
    must_be(list, Bindings),
    name_each_variable(Bindings, Rest).

name_each_variable([], []).
name_each_variable([Binding|Bindings], Rest) :-
    (   nonvar(Binding),
        Binding = (Name = Variable),
        atom(Name),
        var(Variable)
    ->  Variable = '$VARNAME'(Name),
        Rest = More
    ;   Rest = [Binding|More]
    ),
    name_each_variable(Bindings, More).

%! bind_variables(?Term, +Options)
%  Binds the variables of Term to '$VAR'(N) or, with namevars, to '$VARNAME'(Name). The other options
%  are numbervars, from(First), next(Next) and exclude(Terms), whose numbers and names are not used.
bind_variables(Term, Options) :-
    must_be(list, Options),
    foldl(system:binding_option, Options, binding(numbervars, 0, _, []), binding(Style, First, Next, Excluded)),
    term_variables(Term, Variables),
    bind_each_variable(Variables, Style, Excluded, First, Next).

binding_option(Option, binding(Style, First, Next, Excluded), Binding) :-
    must_be(nonvar, Option),
    (   memberchk(Option, [numbervars, namevars])
    ->  Binding = binding(Option, First, Next, Excluded)
    ;   Option = from(Number)
    ->  must_be(nonneg, Number),
        Binding = binding(Style, Number, Next, Excluded)
    ;   Option = next(Number)
    ->  Binding = binding(Style, First, Number, Excluded)
    ;   Option = exclude(Terms)
    ->  must_be(list, Terms),
        findall(Part, (sub_term(Part, Terms), is_variable_name(Part)), Parts),
        Binding = binding(Style, First, Next, Parts)
    ;   domain_error(var_binding_option, Option)
    ).

is_variable_name(Term) :-
    ground(Term),
    memberchk(Term, ['$VAR'(_), '$VARNAME'(_)]).

bind_each_variable([], _, _, Next, Next).
bind_each_variable([Variable|Variables], Style, Excluded, Number, Next) :-
    format(atom(Name), '~w', ['$VAR'(Number)]),
    (   (   memberchk('$VAR'(Number), Excluded)
        ;   memberchk('$VARNAME'(Name), Excluded)
        )
    ->  Left = [Variable|Variables]
    ;   memberchk(Style-Variable, [numbervars-'$VAR'(Number), namevars-'$VARNAME'(Name)]),
        Left = Variables
    ),
    Following is Number + 1,
    bind_each_variable(Left, Style, Excluded, Following, Next).

%! setarg(+Index, +Term, ?Value, +Undo)
%  As setarg/3 if Undo is true, and as nb_setarg/3 if it is false.
setarg(Index, Term, Value, Undo) :-
    must_be(boolean, Undo),
    (   Undo == true
    ->  setarg(Index, Term, Value)
    ;   nb_setarg(Index, Term, Value)
    ).

%! sort(+List)
%! msort(+List)
%! keysort(+List)
%  Changes List in place to what the predicate of two arguments gives, until backtracking.
sort(List) :-
    sort(List, Sorted),
    overwrite_list(List, Sorted).
msort(List) :-
    msort(List, Sorted),
    overwrite_list(List, Sorted).
keysort(List) :-
    keysort(List, Sorted),
    overwrite_list(List, Sorted).

overwrite_list([], []).
overwrite_list(List, [First|Rest]) :-
    (   List == [First|Rest]
    ->  true
    ;   setarg(1, List, First),
        setarg(2, List, Rest)
    ).

%! call_det(:Goal, ?Deterministic)
%  Calls Goal. Deterministic is true for a solution that leaves no choice point, and else false.
call_det(Goal, Deterministic) :-
    call_cleanup(Goal, Finished = true),
    (   Finished == true
    ->  Deterministic = true
    ;   Deterministic = false
    ).

%! call_with_args(:Name)
%! call_with_args(:Name, ?A)
%! call_with_args(:Name, ?A, ?B)
%! call_with_args(:Name, ?A, ?B, ?C)
%! call_with_args(:Name, ?A, ?B, ?C, ?D)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E, ?F)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I)
%! call_with_args(:Name, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I, ?J)
%  Calls the predicate Name with these arguments.
call_with_args(Name) :-
    call(Name).
call_with_args(Name, A) :-
    call(Name, A).
call_with_args(Name, A, B) :-
    call(Name, A, B).
call_with_args(Name, A, B, C) :-
    call(Name, A, B, C).
call_with_args(Name, A, B, C, D) :-
    call(Name, A, B, C, D).
call_with_args(Name, A, B, C, D, E) :-
    call(Name, A, B, C, D, E).
call_with_args(Name, A, B, C, D, E, F) :-
    call(Name, A, B, C, D, E, F).
call_with_args(Name, A, B, C, D, E, F, G) :-
    call(Name, A, B, C, D, E, F, G).
call_with_args(Name, A, B, C, D, E, F, G, H) :-
    call(Name, A, B, C, D, E, F, G, H).
call_with_args(Name, A, B, C, D, E, F, G, H, I) :-
    call(Name, A, B, C, D, E, F, G, H, I).
call_with_args(Name, A, B, C, D, E, F, G, H, I, J) :-
    call(Name, A, B, C, D, E, F, G, H, I, J).

%! randomize
%  Gives this thread's random numbers a seed that differs from run to run.
randomize :-
    set_random(seed(random)).

%! stop
%  Ends the program with status 0.
stop :-
    halt.
