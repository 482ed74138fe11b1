%% library(main)
% Command-line options. A program describes them with opt_type(Flag, Name, Type), opt_help(Name,
% Text) and opt_meta(Name, Placeholder).

%! argv_options(:Argv, -Positional, -Options)
%  As argv_options/4, but ends the program with a message if the command line is wrong.
argv_options(Argv, Positional, Options) :-
    argv_options(Argv, Positional, Options, [on_error(halt(1))]).

%! argv_options(:Argv, -Positional, -Options, +Settings)
%  Splits Argv by opt_type/3, or without that takes --name=value, --name and --no-name. Settings are
%  on_error(error|halt(Status)) and options_after_arguments(Bool).
argv_options(Argv, Positional, Options, Settings) :-
    strip_module(Argv, Module, Texts),
    must_be(list(atomic), Texts),
    maplist(system:argv_atom, Texts, Arguments),
    (   \+ argv_fact(Module, opt_type(_, _, _))
    ->  argv_untyped(Arguments, Words, Found)
    ;   option(options_after_arguments(Mixed), Settings, true),
        catch(system:argv_typed(Arguments, Module-Mixed, Words, Found), error(opt_error(Fault), _),
              system:argv_refuse(Fault, Settings))
    ),
    Positional-Options = Words-Found.

argv_atom(Text, Atom) :-
    atomic_list_concat([Text], Atom).

argv_fact(Module, Fact) :-
    predicate_property(Module:Fact, defined),
    call(Module:Fact).

argv_untyped([], [], []).
argv_untyped([Argument|Arguments], Words, Options) :-
    (   Argument == (--)
    ->  Words-Options = Arguments-[]
    ;   atom_concat(--, Long, Argument)
    ->  (   argv_split(Long, Name, Text)
        ->  (   atom_number(Text, Value)
            ->  true
            ;   Value = Text
            )
        ;   atom_concat('no-', Denied, Long)
        ->  argv_name(Denied, Name),
            Value = false
        ;   argv_name(Long, Name),
            Value = true
        ),
        Option =.. [Name, Value],
        Options = [Option|More],
        argv_untyped(Arguments, Words, More)
    ;   Words = [Argument|More],
        argv_untyped(Arguments, More, Options)
    ).

argv_split(Long, Name, Text) :-
    sub_atom(Long, Before, _, After, =),
    !,
    sub_atom(Long, 0, Before, _, Flag),
    sub_atom(Long, _, After, 0, Text),
    argv_name(Flag, Name).

argv_name(Flag, Name) :-
    atomic_list_concat(Parts, -, Flag),
    atomic_list_concat(Parts, '_', Name).

argv_typed([], _, [], []).
argv_typed([Argument|Arguments], Module-Mixed, Words, Options) :-
    (   Argument == (--)
    ->  Words-Options = Arguments-[]
    ;   memberchk(Argument-Flag, ['-h'-h, '-?'-(?), '--help'-help]),
        \+ argv_fact(Module, opt_type(Flag, _, _))
    ->  argv_usage(Module:debug),
        halt(0)
    ;   atom_concat(--, Long, Argument)
    ->  Options = [Option|More],
        argv_long(Long, Module, Option, Arguments, Rest),
        argv_typed(Rest, Module-Mixed, Words, More)
    ;   atom_chars(Argument, [-, Letter|Letters])
    ->  argv_short([Letter|Letters], Module, Options, More, Arguments, Rest),
        argv_typed(Rest, Module-Mixed, Words, More)
    ;   Mixed == false
    ->  Words-Options = [Argument|Arguments]-[]
    ;   Words = [Argument|More],
        argv_typed(Arguments, Module-Mixed, More, Options)
    ).

argv_long(Long, Module, Option, Arguments, Rest) :-
    (   argv_split(Long, Flag, Text)
    ->  argv_type(Module, Flag, Name, Type),
        argv_value(Flag, Type, Value, [Text|Arguments], Rest)
    ;   argv_name(Long, Flag),
        (   \+ argv_fact(Module, opt_type(Flag, _, _)),
            (   atom_concat(no_, Denied, Flag)
            ;   atom_concat(no, Denied, Flag)
            ),
            argv_fact(Module, opt_type(Denied, Name, Type)),
            argv_switch(Type, _, Value)
        ->  Rest = Arguments
        ;   argv_type(Module, Flag, Name, Type),
            (   argv_switch(Type, Value, _)
            ->  Rest = Arguments
            ;   argv_value(Flag, Type, Value, Arguments, Rest)
            )
        )
    ),
    Option =.. [Name, Value].

argv_short([], _, Options, Options, Arguments, Arguments).
argv_short([Flag|Letters], Module, [Option|Options], Tail, Arguments, Rest) :-
    argv_type(Module, Flag, Name, Type),
    Option =.. [Name, Value],
    (   argv_switch(Type, Value, _)
    ->  argv_short(Letters, Module, Options, Tail, Arguments, Rest)
    ;   Options = Tail,
        (   Letters == []
        ->  argv_value(Flag, Type, Value, Arguments, Rest)
        ;   atom_chars(Text, Letters),
            argv_value(Flag, Type, Value, [Text|Arguments], Rest)
        )
    ).

argv_type(Module, Flag, Name, Type) :-
    (   argv_fact(Module, opt_type(Flag, Name, Type))
    ->  true
    ;   throw(error(opt_error(unknown_option(Module:Flag)), _))
    ).

% The values of a flag that takes no argument, when it is given and when it is denied.
argv_switch(boolean, true, false).
argv_switch(boolean(On), On, Off) :-
    (   On == true
    ->  Off = false
    ;   Off = true
    ).

argv_value(Flag, Type, Value, Arguments, Rest) :-
    (   Arguments = [Text|Rest]
    ->  (   argv_convert(Type, Text, Value)
        ->  true
        ;   throw(error(opt_error(value_type(Flag, Type, Text)), _))
        )
    ;   throw(error(opt_error(missing_value(Flag, Type)), _))
    ).

argv_convert('|'(Either, Or), Text, Value) :-
    (   argv_convert(Either, Text, Value)
    ;   argv_convert(Or, Text, Value)
    ).
argv_convert(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    memberchk(Word-Value, [true-true, on-true, yes-true, '1'-true, false-false, off-false, no-false, '0'-false]).
argv_convert(boolean(_), Text, Value) :- argv_convert(boolean, Text, Value).
argv_convert(number, Text, Value) :- atom_number(Text, Value).
argv_convert(integer, Text, Value) :-
    atom_number(Text, Value),
    integer(Value).
argv_convert(nonneg, Text, Value) :-
    argv_convert(integer, Text, Value),
    Value >= 0.
argv_convert(natural, Text, Value) :-
    argv_convert(integer, Text, Value),
    Value >= 1.
argv_convert(float, Text, Value) :-
    atom_number(Text, Number),
    Value is float(Number).
argv_convert(between(Low, High), Text, Value) :-
    (   (   float(Low)
        ;   float(High)
        )
    ->  argv_convert(float, Text, Value)
    ;   argv_convert(integer, Text, Value)
    ),
    is_of_type(between(Low, High), Value).
argv_convert(atom, Text, Text).
argv_convert(oneof(Words), Text, Text) :- memberchk(Text, Words).
argv_convert(string, Text, Value) :- atom_string(Text, Value).
argv_convert(file, Text, Text).
argv_convert(file(Access), Text, Text) :-
    (   Text == (-)
    ;   access_file(Text, Access)
    ).
argv_convert(directory, Text, Text).
argv_convert(directory(Access), Text, Text) :-
    exists_directory(Text),
    access_file(Text, Access).
argv_convert(term, Text, Value) :- argv_convert(term([]), Text, Value).
argv_convert(term(Options), Text, Value) :-
    catch(system:atom_to_term(Text, Term, Names), error(syntax_error(_), _), fail),
    (   memberchk(variable_names(_), Options)
    ->  Value = Term-Names
    ;   Value = Term
    ).

argv_refuse(Fault, Settings) :-
    (   option(on_error(halt(Status)), Settings)
    ->  argv_complaint(Fault, Flag, Format, Arguments),
        argv_spelling(Flag, Spelling),
        print_message(error, format(Format, [Spelling|Arguments])),
        halt(Status)
    ;   throw(error(opt_error(Fault), _))
    ).

argv_complaint(unknown_option(_:Flag), Flag, 'unknown option `~w`; -h lists the options', []).
argv_complaint(missing_value(Flag, Type), Flag, 'the option `~w` needs a value of type ~q', [Type]).
argv_complaint(value_type(Flag, Type, Text), Flag, 'the option `~w` needs a value of type ~q, not `~w`', [Type, Text]).

argv_spelling(Flag, Spelling) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Spelling)
    ;   atom_concat(--, Flag, Spelling)
    ).

%! argv_usage(:Level)
%  Writes the program's help to user_error. opt_help/2 may also word help(header), help(usage) and
%  help(footer).
argv_usage(Level) :-
    strip_module(Level, Module, _),
    forall(argv_fact(Module, opt_help(help(header), Header)), argv_say('~w~n', Header)),
    (   argument_value(0, Program)
    ->  true
    ;   Program = program
    ),
    (   argv_fact(Module, opt_help(help(usage), Usage))
    ->  true
    ;   Usage = ' [options]'
    ),
    format(user_error, 'Usage: ~w', [Program]),
    argv_say('~w~n~nOptions:~n', Usage),
    findall(Name, argv_fact(Module, opt_type(_, Name, _)), Named),
    list_to_set(Named, Names),
    maplist(system:argv_help_row(Module), Names, Own),
    Rows = ['-h, -?, --help'-'Show this help'|Own],
    aggregate_all(max(Length + 2), ( system:member(Left-_, Rows), atom_length(Left, Length) ), Column),
    forall(member(Flags-Help, Rows), ( format(user_error, '~w~t~*|', [Flags, Column]), argv_say('~w~n', Help) )),
    forall(argv_fact(Module, opt_help(help(footer), Footer)), argv_say('~n~w~n', Footer)).

argv_say(Format, Text) :-
    (   is_of_type(text, Text)
    ->  text_to_string(Text, String)
    ;   with_output_to(string(String), ( current_output(Out), system:print_message_lines(Out, '', Text) ))
    ),
    format(user_error, Format, [String]).

argv_help_row(Module, Name, Flags-Help) :-
    findall(Shown, argv_shown_flag(Module, Name, Shown), All),
    atomic_list_concat(All, ', ', Flags),
    (   argv_fact(Module, opt_help(Name, Help))
    ->  true
    ;   Help = ''
    ).

argv_shown_flag(Module, Name, Shown) :-
    argv_fact(Module, opt_type(Flag, Name, Type)),
    argv_spelling(Flag, Spelling),
    (   argv_switch(Type, _, _)
    ->  Shown = Spelling
    ;   (   argv_fact(Module, opt_meta(Name, Placeholder))
        ->  true
        ;   functor(Type, Kind, _),
            upcase_atom(Kind, Placeholder)
        ),
        (   atom_length(Flag, 1)
        ->  Joint = ' '
        ;   Joint = (=)
        ),
        atomic_list_concat([Spelling, Joint, Placeholder], Shown)
    ).
