% Runs one folder of XSB's tabling tests from where it is installed: `-- FOLDER LIST`, where LIST is
% the file that names the tests. Each program is loaded into a module of its own.

:- use_module(library(tables)).
:- initialization(main, main).

:- op(1100, fx, [import, export]).
:- op(1050, xfx, from).

% XSB's declarations that mean nothing here.
term_expansion((:- Directive), []) :-
    nonvar(Directive),
    memberchk(Directive, [import(_), export(_), compiler_options(_)]).
term_expansion((:- include(Name)), (:- include(File))) :-
    source_name(Name, File).
term_expansion((:- [Name]), (:- include(File))) :-
    source_name(Name, File).
term_expansion((:- ensure_loaded(File)), (:- include(File))).
% There a tabled predicate may have no clauses, and any may be scattered.
term_expansion((:- table Specification), [(:- table Specification), (:- discontiguous Specification)]) :-
    \+ sub_term(opaque, Specification).
term_expansion(begin_of_file, [(:- style_check(-singleton)), (:- style_check(-discontiguous))]).

source_name(Name, File) :-
    \+ file_name_extension(_, 'P', Name),
    file_name_extension(Name, 'P', File).

% XSB's predicates that the programs use.
:- meta_predicate(sk_not(0)).
sk_not(Goal) :-
    not_exists(Goal).

xwam_state(2, Register) :-
    '$swap_delays'(Delays, []),
    '$swap_delays'(_, Delays),
    length(Delays, Register).

excess_vars(Term, _, _, Variables) :-
    term_variables(Term, Variables).

is_most_general_term(List) :-
    term_variables(List, Variables),
    List == Variables.

main([Folder, List]) :-
    directory_file_path(Folder, List, ListFile),
    read_file_to_terms(ListFile, Terms, []),
    findall(Name-Goal, ( member(Term, Terms), listed_test(Term, Name, Goal) ), Tests),
    set_prolog_flag(double_quotes, codes),
    include(passes(Folder), Tests, Passed),
    length(Tests, Count),
    length(Passed, Good),
    format("~d of ~d passed~n", [Good, Count]).

listed_test((test(_) :- xsb_test(Name, Goal)), Name, Goal).
listed_test(xsb_test(Name), Name, test).
listed_test(wfs_test(Name), Name, model).

passes(Folder, Name-Goal) :-
    directory_file_path(Folder, Name, Base),
    atom_concat(Base, '.P', File),
    atom_concat(xsb_, Name, Module),
    load_files(Module:File, [if(not_loaded)]),
    abolish_all_tables,
    catch(faults(Goal, Module, Base, Faults), Error, Faults = [Error]),
    forall(member(Fault, Faults), format("~w: ~q~n", [Name, Fault])),
    Faults == [].

% These programs list the true and the undefined atoms themselves.
faults(model, Module, _, Faults) :-
    !,
    Module:query(_, Query, Atoms, True, Undefined),
    forall(Module:Query, true),
    findall(Atom-Found,
            (   member(Atom, Atoms),
                truth(Module:Atom, Found),
                \+ listed_truth(Atom, True, Undefined, Found)
            ),
            Faults).
faults(Goal, Module, Base, Faults) :-
    with_output_to(string(Output), forall(once(Module:Goal), true)),
    atom_concat(Base, '_old', File),
    read_file_to_string(File, Text, []),
    maplist(line_set, [Output, Text], [Found, Expected]),
    findall(extra(Line), ( member(Line, Found), \+ ord_memberchk(Line, Expected) ), Faults, Missing),
    findall(missing(Line), ( member(Line, Expected), \+ ord_memberchk(Line, Found) ), Missing).

truth(Goal, Truth) :-
    findall(Condition, call_delays(Goal, Condition), Conditions),
    (   Conditions == []
    ->  Truth = false
    ;   memberchk(true, Conditions)
    ->  Truth = true
    ;   Truth = undefined
    ).

listed_truth(Atom, True, Undefined, Truth) :-
    (   memberchk(Atom, True)
    ->  Truth == true
    ;   memberchk(Atom, Undefined)
    ->  Truth == undefined
    ;   Truth == false
    ).

% Lines are compared in any order, and as terms where they can be read.
line_set(Text, Set) :-
    split_string(Text, "\n", " ", Lines),
    convlist(line_value, Lines, Values),
    sort(Values, Set).

line_value(Line, Value) :-
    Line \== "",
    \+ sub_string(Line, 0, _, _, "====="),
    (   catch(term_string(Value, Line), error(syntax_error(_), _), fail)
    ->  numbervars(Value, 0, _)
    ;   Value = Line
    ).
