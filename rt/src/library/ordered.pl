%% no_autoload
% Ordered logic, after Leone and Rossi: objects that inherit rules, and may overrule or defeat them.
%
% The loader hands each term of an object to the hook below, which makes it a fact of this library.
% Those facts belong to the file, so they go when it is loaded again. A model is kept until the next load.

:- dynamic(system:term_expansion/2).
:- multifile(system:term_expansion/2).
:- dynamic(system:ol_declared/3).
:- dynamic(system:ol_parent/2).
:- dynamic(system:ol_rule/3).
:- dynamic(system:ol_open/3).
:- dynamic(system:ol_solved/2).
:- dynamic(system:ol_true/2).
:- dynamic(system:ol_reason/3).

%! object(+Name, +Parents)
%  As a directive, starts an object that inherits the rules of a list of others.
object(Name, Parents) :-
    ol_misplaced(object(Name, Parents)).

%! object(+Name)
%  As a directive, starts an object that has no parents.
object(Name) :-
    ol_misplaced(object(Name)).

%! end_object
%  As a directive, ends the rules of an object.
end_object :-
    ol_misplaced(end_object).

ol_misplaced(Goal) :-
    throw(error(permission_error(call, directive, Goal), context(_, 'it must stand alone after `:-` in a file'))).

term_expansion(Term, Expansion) :-
    prolog_load_context(source, Source),
    ol_expansion(Term, Source, Expansion).

ol_expansion(begin_of_file, Source, _) :-
    !,
    retractall(system:ol_open(Source, _, _)),
    ol_forget,
    fail.
ol_expansion(end_of_file, Source, _) :-
    !,
    ol_unclosed(Source, Error),
    throw(Error).
ol_expansion((:- Directive), Source, Expansion) :-
    !,
    nonvar(Directive),
    ol_directive(Directive, Source, Expansion).
ol_expansion(Rule, Source, system:ol_rule(Name, Rule, File:Line)) :-
    ol_open(Source, Name, _),
    '$ol_check'(Rule),
    '$source_place'(File, Line).

ol_directive(object(Name), Source, Facts) :-
    ol_directive(object(Name, []), Source, Facts).
% The object is open even if its directive is faulty, so that its rules do not become clauses.
ol_directive(object(Name, Parents), Source, [system:ol_declared(Name, Parents, File:Line)|Links]) :-
    findall(Error, ol_unclosed(Source, Error), Errors),
    '$source_place'(File, Line),
    assertz(system:ol_open(Source, Name, Line)),
    ol_forget,
    forall(member(Error, Errors), throw(Error)),
    ol_check_object(Name, Parents),
    findall(system:ol_parent(Name, Parent), member(Parent, Parents), Links).
ol_directive(end_object, Source, []) :-
    (   retract(system:ol_open(Source, _, _))
    ->  ol_forget
    ;   throw(error(syntax_error('this `end_object` ends no object'), _))
    ).

ol_unclosed(Source, error(syntax_error(Message), _)) :-
    retract(system:ol_open(Source, Name, Line)),
    format(atom(Message), 'the object `~q` of line ~d has no `:- end_object.`', [Name, Line]).

ol_check_object(Name, Parents) :-
    must_be(atom, Name),
    must_be(list(atom), Parents),
    (   ol_declared(Name, _, File:Line)
    ->  format(atom(Detail), 'it is declared at ~w:~d', [File, Line]),
        throw(error(permission_error(redefine, object, Name), context(_, Detail)))
    ;   ol_cycle(Name, Parents, Cycle)
    ->  Cycle = [_, Parent|_],
        atomic_list_concat(Cycle, ' < ', Chain),
        atom_concat('that makes the cycle ', Chain, Detail),
        throw(error(permission_error(inherit_from, object, Parent), context(_, Detail)))
    ;   true
    ).

ol_cycle(Name, Parents, Cycle) :-
    (   ol_parent(_, Name)
    ->  true
    ;   memberchk(Name, Parents)
    ),
    findall([Parent, Name], member(Parent, Parents), Paths),
    empty_assoc(Seen),
    ol_path_to(Paths, Name, Seen, Path),
    reverse(Path, Cycle).

ol_path_to([[Object|Below]|Paths], Goal, Seen, Found) :-
    (   Object == Goal
    ->  Found = [Object|Below]
    ;   get_assoc(Object, Seen, _)
    ->  ol_path_to(Paths, Goal, Seen, Found)
    ;   put_assoc(Object, Seen, true, Seen1),
        findall(Parent, ol_parent(Object, Parent), Parents),
        foldl(system:ol_longer_path([Object|Below]), Parents, Paths, Paths1),
        ol_path_to(Paths1, Goal, Seen1, Found)
    ).

ol_longer_path(Path, Parent, Paths, [[Parent|Path]|Paths]).

ol_forget :-
    retractall(system:ol_solved(_, _)).

%! ol_object(?Object, ?Parents)
%  Object has been declared with these parents.
ol_object(Object, Parents) :-
    ol_declared(Object, Parents, _).

%! ol_holds(?Object, ?Literal)
%  Literal, an atom or -Atom, is true at Object.
ol_holds(Object, Literal) :-
    ol_ready(Object, model),
    ol_true(Object, Literal).

%! ol_model(?Object, ?Literals)
%  Literals is the sorted list of all that is true at Object.
ol_model(Object, Literals) :-
    ol_ready(Object, model),
    findall(Literal, ol_true(Object, Literal), Literals).

%! ol_why(?Object, ?Literal, ?Reason)
%  Reason is derived(Rule) for a true Literal. For another that has a rule with a true body, it is
%  overruled(Rule, By) or defeated(Rule, By). Each rule is rule(Owner, Instance, File:Line).
ol_why(Object, Literal, Reason) :-
    ol_ready(Object, reasons),
    ol_reason(Object, Literal, Reason).

ol_ready(Object, Part) :-
    (   var(Object)
    ->  ol_declared(Object, _, _)
    ;   ol_declared(Object, _, _)
    ->  true
    ;   must_be(atom, Object),
        existence_error(object, Object)
    ),
    (   ol_solved(Object, Part)
    ->  true
    ;   with_mutex('$ordered', system:ol_solve(Object, Part))
    ).

% The mark comes last, so an interrupt leaves no half of a result in use.
ol_solve(Object, Part) :-
    (   ol_solved(Object, Part)
    ->  true
    ;   ol_hierarchy(Object, Objects),
        ol_store(Part, Object, Objects),
        assertz(system:ol_solved(Object, Part))
    ).

ol_store(model, Object, Objects) :-
    '$ol_model'(Objects, Literals),
    retractall(system:ol_true(Object, _)),
    forall(member(Literal, Literals), assertz(system:ol_true(Object, Literal))).
ol_store(reasons, Object, Objects) :-
    '$ol_reasons'(Objects, Found),
    sort(Found, Pairs),
    retractall(system:ol_reason(Object, _, _)),
    forall(member(Literal-Reason, Pairs), assertz(system:ol_reason(Object, Literal, Reason))).

% For Object and each that it inherits from, the positions of its parents and its rules.
ol_hierarchy(Object, Objects) :-
    empty_assoc(Empty),
    ol_lineage([Object], 0, Empty, Positions, Names),
    maplist(system:ol_component(Positions), Names, Objects).

ol_lineage([], _, Positions, Positions, []).
ol_lineage([Name|Pending], Next, Known, Positions, Names) :-
    (   get_assoc(Name, Known, _)
    ->  ol_lineage(Pending, Next, Known, Positions, Names)
    ;   ol_declared(Name, Parents, _)
    ->  put_assoc(Name, Known, Next, Known1),
        Next1 is Next + 1,
        append(Parents, Pending, Pending1),
        Names = [Name|Names1],
        ol_lineage(Pending1, Next1, Known1, Positions, Names1)
    ;   once(( ol_parent(Heir, Name), get_assoc(Heir, Known, _), ol_declared(Heir, _, File:Line) )),
        format(atom(Detail), '`~q` inherits from it at ~w:~d', [Heir, File, Line]),
        throw(error(existence_error(object, Name), context(_, Detail)))
    ).

ol_component(Positions, Name, Above-Rules) :-
    findall(Position, ( ol_parent(Name, Parent), get_assoc(Parent, Positions, Position) ), Above),
    findall(rule(Name, Rule, Place), ol_rule(Name, Rule, Place), Rules).
