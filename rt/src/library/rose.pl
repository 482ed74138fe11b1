%% no_autoload
% ROSE: clauses with several heads, which rewrite a multiset of atoms.
%
% A clause is checked as it is read, and kept as a fact of '$rose_rule'/3. What a goal of its body is
% depends on the heads of all the others, so a module's clauses are compiled at the end of the file.

:- op(1200, xfx, <-).

:- dynamic(system:term_expansion/2).
:- multifile(system:term_expansion/2).

%! rose(:Goal)
%  Rewrites the atoms of Goal until none is left, and binds its variables. If some are left and no
%  clause applies, it raises a deadlock error.
rose(Goal) :-
    rose_rewrite(Goal, private, Home, Atoms, Sequels),
    (   Atoms == []
    ->  true
    ;   findall(Rule, Home:'$rose_rule'(Home, _, Rule), Rules),
        rose_waits(Atoms, Sequels, Rules, Waits),
        throw(error(deadlock(Waits), context(rose/1, _)))
    ).

%! rose(:Goal, -Rest)
%  As rose/1, where Rest is the list of the atoms that are left when no clause applies.
rose(Goal, Rest) :-
    rose(Goal, Rest, []).

%! rose(:Goal, -Rest, +Options)
%  As rose/2. With board(Name), the multiset is that shared board, and the work ends when it has been at
%  rest for linger(Seconds) and holds an atom that unifies with until(Pattern).
rose(Goal, Rest, Options) :-
    must_be(list_or_partial_list, Rest),
    rose_sharing(Options, Sharing),
    rose_rewrite(Goal, Sharing, _, Atoms, _),
    Rest = Atoms.

rose_sharing(Options, Sharing) :-
    must_be(list, Options),
    forall(member(Option, Options), system:rose_check_option(Option)),
    (   memberchk(board(Name), Options)
    ->  option(linger(Seconds), Options, 0),
        findall(Pattern, memberchk(until(Pattern), Options), Patterns),
        Sharing = board(Name, Seconds, Patterns)
    ;   Options = [Option|_]
    ->  throw(error(domain_error(rose_option, Option), context(rose/3, 'it needs the option board(Name)')))
    ;   Sharing = private
    ).

rose_check_option(Option) :-
    must_be(nonvar, Option),
    (   Option = board(Name)
    ->  must_be(atom, Name)
    ;   Option = linger(Seconds)
    ->  must_be(number, Seconds)
    ;   Option = until(Pattern)
    ->  must_be(callable, Pattern)
    ;   throw(error(domain_error(rose_option, Option), context(rose/3, _)))
    ).

% Delayed goals stay here, so that they run once, on the result.
rose_rewrite(Qualified, Sharing, Home, Atoms, Sequels) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    '$rose_program'(Module, Home, Program),
    (   term_attvars(Goal, [])
    ->  '$rose_rewrite'(Program, '$rose_task'(light, '$rose_goal'(Goal)), Sharing, Atoms, Sequels)
    ;   term_variables(Goal, Variables),
        copy_term(Goal-Variables, Copy-Values),
        term_attvars(Copy, Attributed),
        maplist(system:rose_thaw, Attributed),
        '$rose_rewrite'(Program, '$rose_task'(light, '$rose_goal'(Copy)), Sharing, Atoms, Sequels),
        Variables = Values
    ).

rose_thaw(Variable) :-
    del_attr(Variable, freeze),
    del_attr(Variable, when).

rose_waits([], Sequels, _, Waits) :-
    findall(waits(sequel(Goal), earlier_goals), member(Goal, Sequels), Waits).
rose_waits([Atom|Atoms], Sequels, Rules, [waits(atom(Atom), Need)|Waits]) :-
    findall(Each, system:rose_need(Atom, Rules, Each), Needs),
    rose_join(Needs, ;, false, Need),
    rose_waits(Atoms, Sequels, Rules, Waits).

% The other heads of a clause that could take Atom, with its guard.
rose_need(Atom, Rules, Need) :-
    member(rule(Heads, Guard, _, _), Rules),
    select(Atom, Heads, Others),
    rose_join(Others, +, true, Partners),
    (   Guard == true
    ->  Need = Partners
    ;   Others == []
    ->  Need = Guard
    ;   Need = (Partners, Guard)
    ).

rose_join([], _, Empty, Empty).
rose_join([First|More], Name, _, Joined) :-
    rose_join_more(More, Name, First, Joined).

rose_join_more([], _, Joined, Joined).
rose_join_more([Next|More], Name, Left, Joined) :-
    (   Name == (+)
    ->  rose_join_more(More, Name, Left + Next, Joined)
    ;   Joined = (Left ; Right),
        rose_join_more(More, Name, Next, Right)
    ).

term_expansion(Term, Expansion) :-
    rose_concerns(Term),
    prolog_load_context(module, Module),
    '$rose_is_imported'(Module),
    rose_expand(Term, Module, Expansion).

rose_concerns((_ <- _)).
rose_concerns((:- Directive)) :-
    nonvar(Directive),
    Directive = rose_atom(_).
rose_concerns(end_of_file).

rose_expand((Head <- Right), Module, Clauses) :-
    must_be(acyclic, Head-Right),
    (   nonvar(Right),
        Right = '|'(Guard, Body)
    ->  true
    ;   Guard = true,
        Body = Right
    ),
    '$rose_operands'([Head], Heads),
    forall(member(Each, Heads), system:rose_check_head(Each)),
    rose_check(Guard, Head, _),
    rose_check(Body, Head-Guard, _),
    '$source_place'(File, Line),
    rose_facts(rule(Heads, Guard, Body, File:Line), Module, Clauses).
rose_expand((:- rose_atom(Declared)), Module, Clauses) :-
    must_be(acyclic, Declared),
    findall(Indicator, system:rose_indicator(Declared, Indicator), Indicators),
    rose_facts(atoms(Indicators), Module, Clauses).
rose_expand(end_of_file, Module, _) :-
    '$rose_compile_file'(Module),
    fail.

rose_facts(Rule, Module, [(:- multifile('$rose_rule'/3)), '$rose_rule'(Module, Hash, Rule)]) :-
    variant_hash(Rule, Hash).

rose_indicator(Declared, Indicator) :-
    must_be(nonvar, Declared),
    (   (   Declared = [First|Rest]
        ;   Declared = (First, Rest)
        )
    ->  (   rose_indicator(First, Indicator)
        ;   rose_indicator(Rest, Indicator)
        )
    ;   Declared = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity),
        functor(Head, Name, Arity),
        rose_check_head(Head),
        Indicator = Declared
    ;   Declared \== [],
        type_error(predicate_indicator, Declared)
    ).

rose_check_head(Head) :-
    must_be(callable, Head),
    (   memberchk(Head, [true, !, (_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), \+ _, _:_, _ + _, _ = _])
    ->  throw(error(domain_error(rose_head, Head), context(_, 'a head is one atom, or several joined by `+`')))
    ;   true
    ).

% rose_check(+Goal, +Before, -After): the variables of Before, and then of After, may have been bound.
rose_check(Goal, Before, Before-Goal) :-
    (   var(Goal)
    ->  true
    ;   Goal = _ + _
    ->  '$rose_operands'([Goal], Operands),
        term_variables(Before, Known),
        rose_check_operands(Operands, Known)
    ;   Goal = (Left ; Right)
    ->  rose_check(Left, Before, _),
        rose_check(Right, Before, _)
    ;   (   Goal = (Left, Right)
        ;   Goal = (Left -> Right)
        ;   Goal = (Left *-> Right)
        )
    ->  rose_check(Left, Before, Between),
        rose_check(Right, Between, _)
    ;   must_be(callable, Goal)
    ).

rose_check_operands([], _).
rose_check_operands([Operand|Operands], Known) :-
    rose_check(Operand, Known, _),
    term_variables(Known-Operand, All),
    append(Known, New, All),
    (   member(Variable, New),
        member(Other, Operands),
        contains_var(Variable, Other)
    ->  rose_variable_name(Variable, Name),
        format(atom(Why), 'nothing binds `~w` before them', [Name]),
        throw(error(permission_error(share, variable, Operand + Other), context(_, Why)))
    ;   rose_check_operands(Operands, Known)
    ).

rose_variable_name(Variable, Name) :-
    (   prolog_load_context(variable_names, Names),
        member(Name = Named, Names),
        Named == Variable
    ->  true
    ;   Name = '_'
    ).
