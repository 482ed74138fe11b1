% Checks constraints against brute force.
%
% A trial is a few constraints and a plan: a random order in which to post them, give domains, unify
% variables and search. The plan must find just the assignments that holds/1 accepts, each once. It must
% find them again when it goes on from a copy made with residual goals, copy_term/2 or findall/3.
%
% The file that includes this one defines, for its family of constraints:
%
%   kind(?Kind), case(+Kind, -Constraints)    what to try; `bounded` in the list asks for domains first
%   holds(+Constraint), value(+Expression, -Value)    the meaning, in plain arithmetic
%   frames(-Frames), representable(+Value)    the values to use
%   domain_goal(+X, +Values, -Goal), bounds_goal(+X, +Low, +High, -Goal)
%   search(+Variables, -Search), solutions(+Search, +Template, -Solutions)

:- include(draw).

% main(+First, +Count): runs that many trials of each kind, and fails if any goes wrong.
main(First, Count) :-
    findall(Kind, kind(Kind), Kinds),
    main(Kinds, First, Count).

main(Kinds, First, Count) :-
    Last is First + Count - 1,
    findall(Verdict,
            (   member(Kind, Kinds),
                findall(Trial, ( between(First, Last, Seed), trial(Kind, Seed, Trial) ), Trials),
                compile_constraints(Trials),
                member(Trial, Trials),
                verdict(Trial, Verdict)
            ),
            Verdicts),
    forall(member(Verdict, [solved, unsolvable, too_large, wrong]),
           (   findall(x, member(Verdict, Verdicts), Marks),
               length(Marks, Total),
               format("~w ~d~n", [Verdict, Total])
           )),
    \+ memberchk(wrong, Verdicts).

trial(Kind, Seed, trial(Kind-Seed, Variables, Constraints, Equations, Steps, Search)) :-
    atom_codes(Kind, Codes),
    sum_list(Codes, Salt),
    Number is Seed * 4099 + Salt,
    seed(Number),
    small_case(Kind, Case, Variables),
    (   select(bounded, Case, Constraints)
    ->  Bounded = true
    ;   Constraints = Case,
        Bounded = false
    ),
    equations(Variables, Equations),
    (   Seed mod 2 =:= 0
    ->  Posts = Constraints
    ;   term_variables(Constraints, Arguments),
        compiled_head(Kind-Seed, Arguments, Head),
        Posts = [Head]
    ),
    steps(Variables, Bounded, Posts, Equations, Steps0),
    exclude(is_sort(order), Variables, Numeric),
    (   can_reach(1 << 59, Variables, Constraints)
    ->  append(Steps0, [maplist(enumerated_if_widened, Numeric)], Steps)
    ;   Steps = Steps0
    ),
    pairs_values(Numeric, Unknowns),
    shuffle(Unknowns, Shuffled),
    search(Shuffled, Search),
    !.
trial(Kind, Seed, _) :-
    throw(no_trial(Kind, Seed)).

small_case(Kind, Case, Variables) :-
    repeat,
    frames(Frames),
    pick(Frames, Frame),
    draw(2, 4, Count),
    new_pool(Frame, Count, 6),
    once(case(Kind, Closed)),
    open_term(Closed, Case, Variables),
    foldl(times_size, Variables, 1, Assignments),
    Assignments =< 400,
    !.

is_sort(Sort, v(Sort, _, _)-_).

equations(Variables, Equations) :-
    (   Variables \== [],
        chance(45)
    ->  several(1, 2, equation(Variables), Equations)
    ;   Equations = []
    ).

equation(Variables, X = Y) :-
    pick(Variables, v(Sort, _, Values)-X),
    include(is_sort(Sort), Variables, Alike),
    pick(Alike, _-Other),
    (   Other \== X,
        Sort \== given
    ->  Y = Other
    ;   pick(Values, Y)
    ).

steps(Variables, Bounded, Posts, Equations, Steps) :-
    partition(is_sort(given), Variables, Given, Unknown),
    maplist(enumeration, Given, Parameters),
    maplist(domain, Unknown, Domains),
    maplist(loose_bounds, Unknown, Bounds),
    maplist(probe, Unknown, Probes),
    (   ( Bounded == true ; chance(35) )
    ->  Phases = [[Domains], [Posts, Equations|Probes]]
    ;   chance(50)
    ->  Phases = [[Posts, Equations|Bounds], [Domains|Probes]]
    ;   append(Bounds, Probes, Extras),
        Phases = [[Posts, Equations, Domains|Extras]]
    ),
    maplist(mixed, Phases, Mixed),
    append([Parameters|Mixed], Steps).

mixed(Lists, Steps) :-
    append(Lists, Ordered),
    shuffle(Ordered, Steps).

enumeration(v(_, _, Values)-X, member(X, Values)).

% A bound that is too large may become infinite. Labeling cannot go on then, but the constraints must hold.
enumerated_if_widened(v(_, _, Values)-X) :-
    (   fd_size(X, sup)
    ->  member(X, Values)
    ;   true
    ).

% Now and then a variable gets no domain at all, but only its values, one by one.
domain(v(Sort, Id, Values)-X, Goal) :-
    (   ( Sort == order ; chance(8) )
    ->  enumeration(v(Sort, Id, Values)-X, Goal)
    ;   domain_goal(X, Values, Goal)
    ).

loose_bounds(v(Sort, _, Values)-X, Goals) :-
    (   Sort \== order,
        chance(50)
    ->  Values = [Least|_],
        last(Values, Greatest),
        loosened(Least, -1, inf, Low),
        loosened(Greatest, 1, sup, High),
        bounds_goal(X, Low, High, Goal),
        Goals = [Goal]
    ;   Goals = []
    ).

loosened(Bound, Sign, Infinity, Loose) :-
    pick([0, 1, 5, 70, 6000, none], Slack),
    (   Slack == none
    ->  Loose = Infinity
    ;   Loose is Bound + Sign * Slack
    ).

% A probe must leave no trace.
probe(v(_, _, Values)-X, Goals) :-
    pick(Values, Value),
    (   chance(15)
    ->  Goals = [\+ ( X = Value, fail )]
    ;   chance(2)
    ->  Goals = [garbage_collect]
    ;   Goals = []
    ).

% Half of the trials post their constraints from a clause, where the compiler sees them.
compile_constraints(Trials) :-
    open('compiled.pl', write, Stream),
    forall(( member(trial(Kind-Seed, _, Constraints, _, _, _), Trials), Seed mod 2 =:= 1 ),
           (   term_variables(Constraints, Arguments),
               compiled_head(Kind-Seed, Arguments, Head),
               conjunction(Constraints, Body),
               show(Stream, (Head :- Body))
           )),
    close(Stream),
    consult('compiled.pl').

compiled_head(Kind-Seed, Arguments, Head) :-
    format(atom(Name), "~w_~d", [Kind, Seed]),
    Head =.. [Name|Arguments].

conjunction([Goal], Goal) :-
    !.
conjunction([Goal|Goals], (Goal, Rest)) :-
    conjunction(Goals, Rest).

show(Stream, Term) :-
    \+ \+ ( numbervars(Term, 0, _),
            write_term(Stream, Term, [quoted(true), numbervars(true)]),
            write(Stream, ' .\n') ).

verdict(trial(Name, Variables, Constraints, Equations, Steps, Search), Verdict) :-
    pairs_values(Variables, Template),
    maplist(enumeration, Variables, Enumerations),
    findall(Template,
            ( maplist(call, Equations), maplist(call, Enumerations), maplist(holds, Constraints) ),
            Assignments),
    msort(Assignments, Expected),
    Name = _-Seed,
    seed(Seed),
    pick([copy_term, findall], Copier),
    with_copy(residual_goals, Steps, Residual),
    with_copy(Copier, Steps, Copied),
    (   member(Plan, [Steps, Residual, Copied]),
        result(Plan, Search, Template, Result),
        Result \== Expected
    ->  (   is_excused(Result, Variables, Constraints)
        ->  Verdict = too_large
        ;   Verdict = wrong,
            report(Name, Constraints, Template-Plan-Search, Expected, Result)
        )
    ;   Expected == []
    ->  Verdict = unsolvable
    ;   Verdict = solved
    ).

with_copy(How, Steps, Plan) :-
    length(Steps, Length),
    draw(0, 4, Draw),
    Left is min(Length, max(0, Draw - 1)),
    length(After, Left),
    once(append(Before, After, Steps)),
    append(Before, [copy(How)|After], Plan).

result(Plan, Search, Template, Result) :-
    catch(call_with_time_limit(10, findall(Found, follow(Plan, Search, Template, Found), All)), Ball, true),
    (   var(Ball)
    ->  msort(All, Result)
    ;   Result = Ball
    ).

follow([], Search, Template, Found) :-
    solutions(Search, Template, Solutions),
    member(Found, Solutions).
follow([Step|Steps], Search, Template, Found) :-
    (   Step = copy(How)
    ->  copy(How, Steps-Search-Template, Steps1-Search1-Template1),
        follow(Steps1, Search1, Template1, Found)
    ;   call(Step),
        follow(Steps, Search, Template, Found)
    ).

copy(residual_goals, Term, Copy) :-
    copy_term(Term, Copy, Goals),
    maplist(call, Goals).
copy(copy_term, Term, Copy) :-
    copy_term(Term, Copy).
copy(findall, Term, Copy) :-
    findall(Term, true, [Copy]).

% A representation error is fair only if some value or subexpression can come near 2^60.
is_excused(error(representation_error(_), _), Variables, Constraints) :-
    can_reach(1 << 59, Variables, Constraints).
% Two bounds may push each other along in steps of one, as in `X rem X #=< X`.
is_excused(time_limit_exceeded, Variables, _) :-
    member(v(_, _, [Least|Values])-_, Variables),
    last(Values, Greatest),
    Greatest - Least > 1000000.

can_reach(Limit, Variables, Constraints) :-
    \+ \+ ( maplist(greatest_magnitude, Variables),
            magnitude(Constraints, Magnitude),
            Magnitude >= Limit ).

greatest_magnitude(v(_, _, Values)-Magnitude) :-
    maplist(magnitude, Values, Magnitudes),
    max_list(Magnitudes, Magnitude).

magnitude(Term, Magnitude) :-
    (   integer(Term)
    ->  Magnitude is abs(Term)
    ;   compound(Term)
    ->  Term =.. [Name|Arguments],
        maplist(magnitude, Arguments, Parts),
        combined(Name, Parts, Magnitude)
    ;   Magnitude = 0
    ).

combined(*, [A, B], Magnitude) :-
    !,
    Magnitude is max(1, A) * max(1, B).
combined(Power, [A, B], Magnitude) :-
    memberchk(Power, [^, **]),
    !,
    Magnitude is A ^ max(1, B).
combined(<<, [A, B], Magnitude) :-
    !,
    Magnitude is A << B.
combined(scalar_product, [Coefficients, Terms, _, Total], Magnitude) :-
    !,
    Magnitude is max(1, Coefficients) * Terms + Total.
combined(_, Parts, Magnitude) :-
    sum_list(Parts, Magnitude).

report(Name, Constraints, Template-Plan-Search, Expected, Result) :-
    (   is_list(Result)
    ->  subtract(Expected, Result, Missing),
        subtract(Result, Expected, Extra),
        length(Expected, Wanted),
        length(Result, Found),
        maplist(first_few, [Missing, Extra], [SomeMissing, SomeExtra]),
        Fault = (found(Found/Wanted), missing(SomeMissing), extra(SomeExtra))
    ;   Fault = raised(Result)
    ),
    \+ \+ ( numbervars(Template-Constraints, 0, _),
            format("~q: ~q~n  of ~q~n  by ~q~n  and ~q~n  ~q~n", [Name, Template, Constraints, Plan, Search, Fault]) ).

first_few(List, Few) :-
    (   List = [A, B, C|_]
    ->  Few = [A, B, C]
    ;   Few = List
    ).
