% Reading, setting and creating flags.
:- initialization(main).

main :-
    forall(case(Goal), check(Goal)).

check(Goal) :-
    catch((Goal -> Result = Goal ; Result = failed(Goal)), error(Error, _), Result = (Goal -> Error)),
    \+ \+ ( numbervars(Result, 0, _), writeq(Result), nl ).

case(current_prolog_flag(Flag, _)) :-
    member(Flag, [bounded, max_integer, min_integer, integer_rounding_function, char_conversion, debug,
                  max_arity, unknown, double_quotes, back_quotes, occurs_check, dialect, iso, prolog_name,
                  stack_limit, no_such_flag, 1]).
case(findall(F, current_prolog_flag(F, codes), _)).
case(set_prolog_flag(Flag, Value)) :-
    member(Flag-Value, [_-off, debug-_, 5-off, date-x, debug-trace, unknown-1, bounded-true, max_arity-40]).
case((set_prolog_flag(unknown, fail), \+ no_such_predicate)).
case((set_prolog_flag(double_quotes, atom), term_to_atom(_, '"a b"'))).
case((set_prolog_flag(occurs_check, true), \+ X = f(X), set_prolog_flag(occurs_check, false))).
case((set_prolog_flag(argv, [p, '1']), current_prolog_flag(argv, _))).
case((create_prolog_flag(level, 1, []), set_prolog_flag(level, 2), current_prolog_flag(level, _))).
case(set_prolog_flag(level, high)).
case((create_prolog_flag(level, 3, [keep(true)]), current_prolog_flag(level, _))).
case((create_prolog_flag(fixed, f(x), [access(read_only)]), current_prolog_flag(fixed, _))).
case(set_prolog_flag(fixed, y)).
case(create_prolog_flag(switch, 1, [type(boolean)])).
case((set_prolog_flag(dialect, swi), term_to_atom(_, '"a"'), \+ current_prolog_flag(no_such_flag, _))).
case((set_prolog_flag(new, 1), write_term('', [colour(red)]), current_prolog_flag(new, _))).
case((set_prolog_flag(iso, true), current_output(user_output))).
