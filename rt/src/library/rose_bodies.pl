% Translates a ROSE body to Prolog goals that end by spawning its atoms and tasks.
%
% A task is a part of a body that runs later: an operand of `+` that is no atom, or what follows a
% comma after atoms. The context is context(Module, Atoms, Mode). In the mode `run`, for a goal that is
% made at run time, a task is translated when it starts. In the mode clause(Name, Step, Rule, Place) it
% becomes a clause of Step, and one of Name that gives its source.

%! '$rose_body'(+Body, +Context, ?Owed, -Code, -Parts, ?Rest)
%  Code follows a commit. It is Body if that is light, and otherwise makes Body a task.
'$rose_body'(Body, Context, Owed, Code) -->
    rose_code(Body, Context, Outputs, Own),
    (   { rose_weight(Own, light) }
    ->  { Outputs = Owed,
          Code = Own
        }
    ;   rose_task_clauses(Body, Context, Outputs, Own, Task),
        { Code = '$rose_spawn'([Task], Owed) }
    ).

%! '$rose_interpret'(?Goal, +Weight, +Module, +Atoms, ?Owed)
%  Runs Goal as a body, in a task of that weight.
'$rose_interpret'(Goal, Weight, Module, Atoms, Owed) :-
    (   var(Goal)
    ->  throw(error(instantiation_error, context(rose/1, _)))
    ;   \+ acyclic_term(Goal)
    ->  throw(error(representation_error(acyclic_term), context(rose/1, _)))
    ;   true
    ),
    rose_code(Goal, context(Module, Atoms, run), [Owed], Code, _, []),
    (   Weight == light,
        rose_weight(Code, heavy)
    ->  '$rose_spawn'(['$rose_task'(heavy, '$rose_call'(Goal))], [Owed])
    ;   call(Module:Code)
    ).

%! '$rose_operands'(+Terms, -Operands)
%  Operands are the parts of Terms that `+` joins.
'$rose_operands'([], []).
'$rose_operands'([Term|Terms], Operands) :-
    (   nonvar(Term),
        Term = Left + Right
    ->  '$rose_operands'([Left, Right|Terms], Operands)
    ;   Operands = [Term|More],
        '$rose_operands'(Terms, More)
    ).

rose_code(Body, Context, Owed, Code) -->
    (   { var(Body) }
    ->  { Code = '$rose_spawn'(['$rose_task'(light, '$rose_goal'(Body))], Owed) }
    ;   { Body = (First, Rest) }
    ->  rose_sequence(First, Rest, Context, Owed, Code)
    ;   { rose_is_prolog(Body, Context) }
    ->  { Code = (Body, '$rose_spawn'([], Owed)) }
    ;   { Body = (Left ; Right) }
    ->  rose_code(Left, Context, Owed, LeftCode),
        rose_code(Right, Context, Owed, RightCode),
        { rose_choice(Left, LeftCode, RightCode, Code) }
    ;   { rose_conditional(Body, Arrow, Condition, Then) }
    ->  rose_code(Then, Context, Owed, ThenCode),
        { Code =.. [Arrow, Condition, ThenCode] }
    ;   rose_parallel(Body, Context, Goals),
        { Code = '$rose_spawn'(Goals, Owed) }
    ).

% A condition of plain Prolog goals must stay the left side of its disjunction.
rose_choice(Left, LeftCode, RightCode, (First ; RightCode)) :-
    (   rose_conditional(Left, Arrow, Condition, Then),
        LeftCode = (_, Spawn)
    ->  First =.. [Arrow, Condition, (Then, Spawn)]
    ;   First = LeftCode
    ).

rose_conditional(Goal, Arrow, Condition, Then) :-
    compound(Goal),
    Goal =.. [Arrow, Condition, Then],
    memberchk(Arrow, [->, *->]).

rose_sequence(First, Rest, Context, Owed, Code) -->
    (   { nonvar(First),
          First = (Left, Right)
        }
    ->  rose_sequence(Left, (Right, Rest), Context, Owed, Code)
    ;   { rose_is_prolog(First, Context) }
    ->  { Code = (First, More) },
        rose_code(Rest, Context, Owed, More)
    ;   rose_parallel(First, Context, Goals),
        rose_task(Rest, Context, Sequel),
        { Code = '$rose_spawn'(Goals, Sequel, Owed) }
    ).

rose_parallel(Body, Context, Goals) -->
    { '$rose_operands'([Body], Operands) },
    rose_goals(Operands, Context, Goals).

rose_goals([], _, []) -->
    [].
rose_goals([Operand|Operands], Context, Goals) -->
    (   { Operand == true }
    ->  { Goals = More }
    ;   { nonvar(Operand),
          rose_is_head(Operand, Context)
        }
    ->  { Goals = [Operand|More] }
    ;   { (   rose_is_control(Operand)
          ;   rose_is_prolog(Operand, Context)
          )
        }
    ->  rose_task(Operand, Context, Task),
        { Goals = [Task|More] }
    ;   { functor(Operand, Name, Arity),
          Goals = [Operand|More]
        },
        [inert(Name/Arity)]
    ),
    rose_goals(Operands, Context, More).

rose_task(Body, Context, Task) -->
    (   { (   var(Body)
          ;   Context = context(_, _, run)
          )
        }
    ->  { Task = '$rose_task'(light, '$rose_goal'(Body)) }
    ;   rose_code(Body, Context, Outputs, Code),
        rose_task_clauses(Body, Context, Outputs, Code, Task)
    ).

% A task takes along the variables that occur elsewhere in its clause.
rose_task_clauses(Body, context(_, _, clause(Name, Step, Rule, Place)), [Owed], Code, '$rose_task'(Weight, Task)) -->
    { rose_weight(Code, Weight),
      sub_term_shared_variables(Body, Rule, Shared),
      flag('$rose_name', Count, Count + 1),
      atomic_list_concat([Name, '_task_', Count], TaskName),
      Task =.. [TaskName|Shared],
      Head =.. [Step, Task, Owed],
      Source =.. [Name, Task, Body]
    },
    [ clause((Head :- !, Code), Place),
      clause(Source, Place)
    ].

rose_is_head(Goal, context(_, Atoms, _)) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, Atoms).

rose_is_control(Goal) :-
    (   var(Goal)
    ->  true
    ;   functor(Goal, Name, 2),
        memberchk(Name, [',', ;, ->, *->, +])
    ).

% Whether Goal spawns nothing.
rose_is_prolog(Goal, Context) :-
    nonvar(Goal),
    must_be(callable, Goal),
    (   rose_conditional(Goal, _, _, Then)
    ->  rose_is_prolog(Then, Context)
    ;   (   Goal = (Left, Right)
        ;   Goal = (Left ; Right)
        )
    ->  rose_is_prolog(Left, Context),
        rose_is_prolog(Right, Context)
    ;   (   Goal = _:_
        ;   Goal == !
        )
    ->  true
    ;   Goal \= _ + _,
        \+ rose_is_head(Goal, Context),
        Context = context(Module, _, _),
        predicate_property(Module:Goal, defined)
    ).

% Light code is not worth handing to another thread.
rose_weight(Code, Weight) :-
    (   '$rose_is_light'(Code)
    ->  Weight = light
    ;   Weight = heavy
    ).

%! '$rose_is_light'(@Goal)
%  Goal only tests and computes.
'$rose_is_light'(Goal) :-
    nonvar(Goal),
    (   rose_is_control(Goal)
    ->  arg(1, Goal, Left),
        arg(2, Goal, Right),
        '$rose_is_light'(Left),
        '$rose_is_light'(Right)
    ;   Goal = (\+ Inner)
    ->  '$rose_is_light'(Inner)
    ;   functor(Goal, Name, Arity),
        rose_light_names(Arity, Names),
        memberchk(Name, Names)
    ).

rose_light_names(0, [true, fail, false, !]).
rose_light_names(1, [var, nonvar, atom, number, integer, float, atomic, compound, callable, ground]).
rose_light_names(2, ['$rose_spawn', is, =, \=, ==, \==, <, >, =<, >=, =:=, =\=, @<, @>, @=<, @>=, =..]).
rose_light_names(3, ['$rose_spawn', functor, arg, compare]).
