%% library(clpr_dialect)
%% no_autoload
% dump/0,1,2,3 and printf/2 of the dialect clpr.

%! 'clpr_dialect:dump'
%  Prints the constraints on the variables of the query.
'clpr_dialect:dump' :-
    (   nb_current('$classic_query', Variables-Names)
    ->  'clpr_dialect:dump'(Variables, Names)
    ;   true
    ).

%! 'clpr_dialect:dump'(+Terms)
%  Prints the constraints on a list of variables, under the names that they have in the clause.
'clpr_dialect:dump'(Terms) :-
    must_be(list, Terms),
    length(Terms, Count),
    length(Names, Count),
    classic_number_names(Names, '_', 1),
    'clpr_dialect:dump'(Terms, Names).

%! 'clpr_dialect:dump'(+Terms, +Names)
%  Prints the constraints on Terms, one a line, with Names for them.
'clpr_dialect:dump'(Terms, Names) :-
    classic_projection(Terms, Names, Constraints),
    term_variables(Constraints, Others),
    \+ \+ classic_print_constraints(Others, Constraints).

%! 'clpr_dialect:dump'(+Terms, ?Names, -Constraints)
%  Constraints lists what holds of Terms, with Names in their place.
'clpr_dialect:dump'(Terms, Names, Constraints) :-
    classic_projection(Terms, Names, Constraints).

classic_projection(Terms, Names, Constraints) :-
    must_be(list, Terms),
    (   same_length(Terms, Names)
    ->  true
    ;   throw(error(domain_error(list_of_same_length, Names), context(dump/2, _)))
    ),
    % An equation defines the first of its variables, and that should be one with no name.
    include(var, Terms, Wanted),
    term_variables(Wanted, Own),
    term_variables(Own-Terms, All),
    append(Own, Inner, All),
    append(Inner, Own, Variables),
    copy_term_nat(Variables-Terms, Places-Copies),
    '$clam_dump'(classic, Variables, Places, Arithmetic),
    classic_bindings(Copies, Names, [], Named, Constraints, Arithmetic),
    classic_take_names(Named).

% A variable takes the first name that it comes with. Anything else is an equation.
classic_bindings([], [], Named, Named, Constraints, Constraints).
classic_bindings([Copy|Copies], [Name|Names], Named0, Named, Constraints, Rest) :-
    (   var(Copy),
        \+ ( member(Earlier-_, Named0),
             Earlier == Copy
           )
    ->  classic_bindings(Copies, Names, [Copy-Name|Named0], Named, Constraints, Rest)
    ;   Constraints = [Name = Copy|More],
        classic_bindings(Copies, Names, Named0, Named, More, Rest)
    ).

classic_take_names([]).
classic_take_names([Name-Name|Named]) :-
    classic_take_names(Named).

classic_number_names([], _, _).
classic_number_names([Name|Names], Prefix, Number) :-
    atomic_list_concat([Prefix, Number], Name),
    Next is Number + 1,
    classic_number_names(Names, Prefix, Next).

classic_print_constraints(Others, Constraints) :-
    maplist(del_attrs, Others),
    classic_number_names(Others, '_t', 1),
    '$classic_rounded'(Constraints, Rounded),
    forall(member(Constraint, Rounded), classic_print_constraint(Constraint)).

classic_print_constraint(Constraint) :-
    once(classic_sides(Constraint, Left, Relation, Right)),
    classic_print_sum(Left),
    format(" ~w ", [Relation]),
    classic_print_sum(Right),
    nl.

classic_sides(Left >= Right, Right, <=, Left).
classic_sides(Left > Right, Right, <, Left).
classic_sides(Left =< Right, Left, <=, Right).
classic_sides(Constraint, Left, Relation, Right) :-
    Constraint =.. [Relation, Left, Right].

classic_print_sum(Sum) :-
    (   Sum =.. [Sign, Front, Last],
        memberchk(Sign, [+, -])
    ->  classic_print_sum(Front),
        format(" ~w ~w", [Sign, Last])
    ;   write(Sum)
    ).

%! 'clpr_dialect:printf'(+Format, +Arguments)
%  Prints a list of terms as C does. A percent sign with no conversion prints any term.
'clpr_dialect:printf'(Format, Arguments) :-
    must_be(list, Arguments),
    text_to_string(Format, String),
    string_codes(String, Codes),
    with_output_to(codes(Text), system:classic_printf(Codes, Arguments)),
    format("~s", [Text]).

classic_printf([], Arguments) :-
    (   Arguments == []
    ->  true
    ;   throw(error(format('too many arguments'), context(printf/2, _)))
    ).
classic_printf([Code|Codes], Arguments) :-
    (   Code \== 0'%
    ->  put_code(Code),
        classic_printf(Codes, Arguments)
    ;   Codes = [0'%|Rest]
    ->  put_code(Code),
        classic_printf(Rest, Arguments)
    ;   Arguments = [Argument|Others]
    ->  once(classic_conversion(Flags, Width, Precision, Letter, Codes, Rest)),
        classic_converted(Letter, Precision, Argument, Text),
        classic_padded(Flags, Width, Text),
        classic_printf(Rest, Others)
    ;   throw(error(format('not enough arguments'), context(printf/2, _)))
    ).

classic_conversion(Flags, Width, Precision, Letter) -->
    classic_flags(Flags),
    classic_count(0, Width),
    (   "."
    ->  classic_count(0, Precision)
    ;   { Precision = none }
    ),
    (   "l"
    ;   []
    ),
    [Code],
    { memberchk(Code, "difegsc") },
    { char_code(Letter, Code) }.
classic_conversion([], 0, none, s) -->
    [].

classic_flags([Flag|Flags]) -->
    [Flag],
    { memberchk(Flag, "-+0") },
    !,
    classic_flags(Flags).
classic_flags([]) -->
    [].

classic_count(Count0, Count) -->
    (   [Code],
        { between(0'0, 0'9, Code) }
    ->  { Count1 is 10 * Count0 + Code - 0'0 },
        classic_count(Count1, Count)
    ;   { Count = Count0 }
    ).

% A term that is no number is printed as it is, whatever the conversion.
classic_converted(Letter, Precision, Argument, Text) :-
    (   number(Argument),
        classic_number(Letter, Precision, Argument, Format, Arguments)
    ->  format(codes(Text), Format, Arguments)
    ;   '$classic_rounded'(Argument, Rounded),
        format(codes(Text), "~w", [Rounded])
    ).

classic_number(c, _, Number, "~c", [Number]).
classic_number(Letter, _, Number, "~d", [Whole]) :-
    memberchk(Letter, [d, i]),
    Whole is truncate(Number).
classic_number(Letter, Precision, Number, Format, [Digits, Float]) :-
    memberchk(Letter, [f, e, g]),
    atom_concat('~*', Letter, Format),
    Float is float(Number),
    (   Precision == none
    ->  Digits = 6
    ;   Digits = Precision
    ).

classic_padded(Flags, Width, Plain) :-
    (   memberchk(0'+, Flags),
        Plain \= [0'-|_]
    ->  Text = [0'+|Plain]
    ;   Text = Plain
    ),
    length(Text, Length),
    Gap is max(0, Width - Length),
    (   memberchk(0'-, Flags)
    ->  format("~s~*c", [Text, Gap, 32])
    ;   \+ memberchk(0'0, Flags)
    ->  format("~*c~s", [Gap, 32, Text])
    ;   Text = [Sign|Digits],
        memberchk(Sign, "+-")
    ->  format("~c~*c~s", [Sign, Gap, 0'0, Digits])
    ;   format("~*c~s", [Gap, 0'0, Text])
    ).
