% Compiles the ROSE clauses of a module to Prolog.
%
% Each head of each clause gives a clause of the step predicate, for when the active atom is in that
% place, and a loop over the candidates for each other head. For `a(X) + b(X, Y) <- Y > 0 | c(Y)`:
%
%     step(a(X), Owed1) :-
%         '$rose_partners'(0, keys(X), Chain),
%         find(Chain, X, found(Slot, Owed2, Y)),
%         !,
%         '$rose_commit'([[], Slot], File:Line),
%         '$rose_spawn'([c(Y)], [Owed1, Owed2]).
%
% The grammar rules here and in rose_bodies.pl give a list of clause(Clause, Place), of
% shape(Indicator, Parts, Number) for the indexes that are needed, and of inert(Indicator) for the
% goals that are atoms only because no predicate has their name.

%! '$rose_program'(+Module, -Home, -Program)
%  Program is the code of the clauses that Module sees, which are those of Home. If they have changed
%  since the end of the last file, it is made now.
'$rose_program'(Module, Home, Program) :-
    (   predicate_property(Module:'$rose_rule'(_, _, _), defined)
    ->  ignore(Module:'$rose_rule'(Home, _, _))
    ;   dynamic(Module:'$rose_rule'/3),
        multifile(Module:'$rose_rule'/3)
    ),
    ignore(Home = Module),
    (   rose_current(Home, Program)
    ->  true
    ;   with_mutex('$rose', system:rose_compile(Home, run)),
        rose_current(Home, Program)
    ).

%! '$rose_compile_file'(+Module)
%  Compiles the clauses of Module as part of the file that is being loaded.
'$rose_compile_file'(Module) :-
    (   predicate_property(Module:'$rose_rule'(_, _, _), defined),
        Module:'$rose_rule'(Module, _, _)
    ->  rose_compile(Module, file)
    ;   true
    ).

rose_current(Module, Program) :-
    predicate_property(Module:'$rose_code'(_, _, _, _), defined),
    findall(Hash, Module:'$rose_rule'(Module, Hash, _), Hashes),
    Module:'$rose_code'(Module, Hashes, Inert, Program),
    \+ ( member(Name/Arity, Inert),
         functor(Goal, Name, Arity),
         predicate_property(Module:Goal, defined)
       ),
    !.

rose_compile(Module, _) :-
    rose_current(Module, _),
    !.
rose_compile(Module, When) :-
    findall(Hash, Module:'$rose_rule'(Module, Hash, _), Hashes),
    findall(Rule, Module:'$rose_rule'(Module, _, Rule), Rules),
    findall(Indicator, system:rose_atom_of(Rules, Indicator), Indicators),
    sort(Indicators, Atoms),
    forall(member(Atom, Atoms), system:rose_warn_of_predicate(Module, Atom)),
    rose_name(Module, Name),
    atom_concat(Name, '_step', Step),
    rose_driver(program(Module, Atoms, Name, Step), Parts, Rest),
    rose_rules(Rules, [], program(Module, Atoms, Name, Step), Rest, []),
    rose_shapes(Atoms, Parts, 0, Shapes),
    findall(Indicator, member(inert(Indicator), Parts), Found),
    sort(Found, Inert),
    forall(member(clause(Clause, Place), Parts), system:rose_add(When, Module, Clause, Place)),
    dynamic(Module:'$rose_code'/4),
    rose_add(When, Module, '$rose_code'(Module, Hashes, Inert, program(Module, Name, Shapes)), none).

rose_atom_of(Rules, Name/Arity) :-
    member(Rule, Rules),
    (   Rule = atoms(Indicators)
    ->  member(Name/Arity, Indicators)
    ;   Rule = rule(Heads, _, _, _),
        member(Head, Heads),
        functor(Head, Name, Arity)
    ).

rose_warn_of_predicate(Module, Name/Arity) :-
    (   functor(Head, Name, Arity),
        current_predicate(Module:Name/Arity),
        \+ predicate_property(Module:Head, imported_from(_))
    ->  Format = '`~q` is an atom in ROSE goals, so they do not call its Prolog clauses; a ROSE fact is `Head <- true`',
        print_message(warning, format(Format, [Name/Arity]))
    ;   true
    ).

% The count starts again in an executable, which may hold code from when it was built.
rose_name(Module, Name) :-
    flag('$rose_name', Number, Number + 1),
    atomic_list_concat(['$rose_', Number], Candidate),
    (   current_predicate(Module:Candidate/0)
    ->  rose_name(Module, Name)
    ;   Name = Candidate
    ).

rose_add(run, Module, Clause, _) :-
    assertz(Module:Clause).
rose_add(file, _, Clause, Place) :-
    '$source_place'(File, Last),
    (   Place = File:Line
    ->  true
    ;   Line = Last
    ),
    (   Clause = (Head :- Body)
    ->  expand_goal(Body, Expanded),
        '$rose_add'((Head :- Expanded), Line)
    ;   '$rose_add'(Clause, Line)
    ).

% Each step is undone by backtracking, so the heap stays as it is.
rose_driver(program(Module, Atoms, Name, Step)) -->
    { atom_concat(Name, '_turn', Turn),
      Next =.. [Step, Job, Owed],
      Light =.. [Step, '$rose_goal'(Goal), Owed],
      Heavy =.. [Step, '$rose_call'(Goal), Owed],
      LightSource =.. [Name, '$rose_goal'(Goal), Goal],
      HeavySource =.. [Name, '$rose_call'(Goal), Goal]
    },
    [ clause((Name :- \+ Turn -> true ; Name), none),
      clause((Turn :- '$rose_next'(Job, Owed), ( Next -> true ; '$rose_suspend'(Job) )), none),
      clause((Light :- !, system:'$rose_interpret'(Goal, light, Module, Atoms, Owed)), none),
      clause((Heavy :- !, system:'$rose_interpret'(Goal, heavy, Module, Atoms, Owed)), none),
      clause(LightSource, none),
      clause(HeavySource, none)
    ].

% Equal shapes get one number, and the numbers go by the order of the result.
rose_shapes([], _, _, []).
rose_shapes([Atom|Atoms], Parts, First, [Atom-Own|Shapes]) :-
    findall(Shape, member(shape(Atom, Shape, _), Parts), Found),
    sort(Found, Own),
    rose_number_shapes(Parts, Atom, Own, First),
    length(Own, Count),
    Next is First + Count,
    rose_shapes(Atoms, Parts, Next, Shapes).

rose_number_shapes([], _, _, _).
rose_number_shapes([Part|Parts], Atom, Own, First) :-
    (   Part = shape(Atom, Shape, Number),
        nth0(Position, Own, Shape)
    ->  Number is First + Position
    ;   true
    ),
    rose_number_shapes(Parts, Atom, Own, First).

rose_rules([], _, _) -->
    [].
rose_rules([Rule|Rules], Earlier, Program) -->
    rose_rule(Rule, Earlier, Program),
    rose_rules(Rules, [Rule|Earlier], Program).

% A head is head(Atom, Slot, Owed).
rose_rule(atoms(_), _, _) -->
    [].
rose_rule(rule(Atoms, Guard, Body, Place), Earlier, Program) -->
    { rose_heads(Atoms, Heads, Owed),
      Program = program(Module, Indicators, Name, Step),
      Mode = clause(Name, Step, Atoms-Guard-Body, Place),
      partition(system:rose_is_put_back(Body), Heads, Kept, Removed),
      append(Removed, Kept, [First|Order]),
      exclude(==(First), Heads, Others),
      maplist(arg(1), [First|Others], [Atom|Partners])
    },
    '$rose_body'(Body, context(Module, Indicators, Mode), Owed, Code),
    (   { '$rose_loop'(Atom, Partners, Guard, Code, Step-Earlier, Repeats, Looping, Loop) }
    ->  [clause(Loop, Place)],
        rose_occurrences([First], rule(Heads, Guard, ('$rose_repeats'(Repeats), Looping), Place), Step)
    ;   rose_occurrences([First], rule(Heads, Guard, Code, Place), Step)
    ),
    rose_occurrences(Order, rule(Heads, Guard, Code, Place), Step).

rose_heads([], [], []).
rose_heads([Atom|Atoms], [head(Atom, _, Owed)|Heads], [Owed|More]) :-
    rose_heads(Atoms, Heads, More).

% An atom is first tried where it would be used up, as then it need not be tried further.
rose_is_put_back(Body, head(Atom, _, _)) :-
    contains_var(Atom, Body).

rose_occurrences([], _, _) -->
    [].
rose_occurrences([Active|More], Rule, Step) -->
    { Rule = rule(Heads, Guard, Code, Place),
      Active = head(Atom, _, Owed),
      exclude(==(Active), Heads, Others),
      rose_slots(Heads, Active, Slots),
      Head =.. [Step, Atom, Owed]
    },
    rose_search(Others, Atom, [], search(Guard, Step, Place), Search),
    [clause((Head :- Search, !, '$rose_commit'(Slots, Place), Code), Place)],
    rose_occurrences(More, Rule, Step).

rose_slots([], _, []).
rose_slots([Head|Heads], Active, [Slot|Slots]) :-
    (   Head == Active
    ->  Slot = []
    ;   Head = head(_, Slot, _)
    ),
    rose_slots(Heads, Active, Slots).

% rose_search(+Heads, +Matched, +Partners, +Search, -Goal): Goal finds atoms for Heads, once those
% in Matched are there. Partners are the heads among those that have a slot.
rose_search([], _, _, search(Guard, _, _), Goal) -->
    (   { contains_var(!, Guard) }
    ->  { Goal = (Guard -> true) }
    ;   { Goal = Guard }
    ).
rose_search([First|Others], Matched, Partners, Search, Goal) -->
    { term_variables(Matched, Known),
      rose_best_head(Others, Known, First, Head),
      exclude(==(Head), [First|Others], Heads),
      Head = head(Atom, Slot, Owed),
      functor(Atom, Name, Arity),
      rose_shape([Atom], Known, Shape, Keys),
      KeyTerm =.. [keys|Keys],
      rose_distinct(Partners, Head, Tests),
      Search = search(Guard, Step, Place),
      maplist(arg(2), Partners, Taken),
      term_variables([First|Others]-Guard-Taken, Used),
      partition(system:rose_is_among(Known), Used, Inputs, New),
      Found =.. [found|New],
      flag('$rose_name', Count, Count + 1),
      atomic_list_concat([Step, '_', Count], Find),
      Start =.. [Find, Chain, Found|Inputs],
      Try =.. [Find, candidate(Slot, Candidate, Owed, Chain), Result|Inputs],
      Fetch =.. [Find, more(Exact, Open, Words), Result|Inputs],
      Again =.. [Find, Chain, Result|Inputs],
      Goal = ('$rose_partners'(Number, KeyTerm, Chain), Start)
    },
    [shape(Name/Arity, Shape, Number)],
    rose_search(Heads, Matched-Head, [Head|Partners], Search, Inner),
    [ clause((Try :- Tests, Candidate = Atom, Inner -> Result = Found ; Again), Place),
      clause((Fetch :- '$rose_more'(Exact, Open, Words, Chain), Again), Place)
    ].

rose_is_among(Variables, Variable) :-
    member(Other, Variables),
    Other == Variable,
    !.

% The first of the heads that have the most keys.
rose_best_head([], _, Best, Best).
rose_best_head([Head|Heads], Known, Leader, Best) :-
    (   rose_key_count(Head, Known, Count),
        rose_key_count(Leader, Known, Most),
        Count > Most
    ->  rose_best_head(Heads, Known, Head, Best)
    ;   rose_best_head(Heads, Known, Leader, Best)
    ).

rose_key_count(head(Atom, _, _), Known, Count) :-
    rose_shape([Atom], Known, _, Keys),
    length(Keys, Count).

% rose_shape(+Terms, +Known, -Parts, -Keys): a part is Name/Arity, [Constant], or whether a variable is a key.
rose_shape([], _, [], []).
rose_shape([Term|Terms], Known, [Part|Parts], Keys) :-
    (   compound(Term)
    ->  Term =.. [Name|Arguments],
        length(Arguments, Arity),
        Part = Name/Arity,
        append(Arguments, Terms, Rest),
        Keys = More
    ;   Rest = Terms,
        (   nonvar(Term)
        ->  Part = [Term],
            Keys = More
        ;   rose_is_among(Known, Term)
        ->  Part = true,
            Keys = [Term|More]
        ;   Part = false,
            Keys = More
        )
    ),
    rose_shape(Rest, Known, Parts, More).

rose_distinct([], _, true).
rose_distinct([head(Other, OtherSlot, _)|Partners], Head, Tests) :-
    Head = head(Atom, Slot, _),
    (   functor(Atom, Name, Arity),
        functor(Other, Name, Arity)
    ->  Tests = (Slot \== OtherSlot, More)
    ;   Tests = More
    ),
    rose_distinct(Partners, Head, More).
