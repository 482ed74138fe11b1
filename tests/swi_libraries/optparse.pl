:- use_module(library(optparse)).
:- include(queries).

specification([ [opt(size), type(integer), default(3), shortflags([n]), longflags([size]), help('How many')],
                [opt(loud), type(boolean), default(false), shortflags([v]), longflags([loud]), help('Say more')],
                [opt(rate), type(float), default(0.5), longflags([rate]), meta('R'), help(['Two', 'lines'])],
                [opt(goal), type(term), longflags([goal])],
                [opt(out), type(atom), default('a.txt'), shortflags([o])]
              ]).
parsed(Arguments, Options, Rest) :- specification(S), opt_parse(S, Arguments, Options, Rest).
help(Text) :- specification(S), opt_help(S, Text).

query(parsed([], _, _)).
query(parsed(['-n', '12', '--loud', one, '--rate=2.5', two, '-o', 'b.txt'], _, _)).
query(parsed(['--goal', 'f(x, [1])', '--no-loud'], _, _)).
query(parsed(['--colour'], _, _)).
query(help(_)).
