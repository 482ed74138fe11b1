% Workloads whose memory tests/memory.rs measures. Each turn of a loop drops about 8 KB.

keep(_).

litter :- functor(Term, f, 1000), keep(Term).

count(0, []) :- !.
count(N, [N|Rest]) :- M is N - 1, count(M, Rest).

size([], 0).
size([_|Rest], Size) :- size(Rest, Smaller), Size is Smaller + 1.

plain(0) :- !.
plain(N) :- litter, M is N - 1, plain(M).

catching(0) :- !.
catching(N) :-
    catch(litter, _, fail),
    catch((litter, throw(ball(N))), ball(_), true),
    M is N - 2, catching(M).

branching(N) :-
    (   N =:= 0 -> true
    ;   ( even(N, Term), keep(Term) -> litter ; litter ),
        M is N - 1, branching(M)
    ).

even(N, half(Half)) :- Half is N // 2, N =:= 2 * Half.

assigning(N) :- functor(Box, box, 2), catch(assigning(N, Box), _, fail).

assigning(0, _) :- !.
assigning(N, Box) :-
    functor(Term, f, 1000), setarg(1, Box, Term), setarg(2, Box, N),
    M is N - 1, assigning(M, Box).

% Each old cell that is bound makes all that follows it survive a minor collection.
streaming(N) :- streaming(N, _).

streaming(0, []) :- !.
streaming(N, [Term|Rest]) :- functor(Term, f, 1000), M is N - 1, streaming(M, Rest).

cleaning(0) :- !.
cleaning(N) :- call_cleanup(true, litter), M is N - 1, cleaning(M).

in_cleanup(N) :- functor(Box, box, 2), call_cleanup(true, assigning(N, Box)).

% Builds 8 MB and fails, over and over.
failing(N) :- N > 0, streaming(1000, List), keep(List), List == [].
failing(N) :- N > 0, !, M is N - 1000, failing(M).
failing(_).

% Only the trail grows.
trailing(N) :- functor(Box, box, 1), catch(trailing(N, Box), _, fail).

trailing(0, _) :- !.
trailing(N, Box) :- setarg(1, Box, N), M is N - 1, trailing(M, Box).

deep_recursion(N) :- count(N, List), size(List, N).

long_list(N) :- litter, count(N, List), garbage_collect, descends(List, N).

descends([], 0).
descends([N|Rest], N) :- M is N - 1, descends(Rest, M).

deep_term(N) :- litter, nest(N, leaf, Term), garbage_collect, unnest(Term, 0, N).

nest(0, Term, Term) :- !.
nest(N, Inner, Term) :- M is N - 1, nest(M, f(Inner, g(N)), Term).

unnest(leaf, Depth, Depth).
unnest(f(Inner, g(N)), Depth0, Depth) :- N =:= Depth0 + 1, unnest(Inner, N, Depth).

% Holds 40 MB while N turns of a loop run.
beside_old_data(N) :- streaming(5000, List), plain(N), keep(List).

% Holds 160 MB.
large :- streaming(20000, List), keep(List), resident, keep(List).

runaway :- catch(recursion, error(resource_error(memory), _), (write(caught), nl)).
recursion :- recursion, keep(a).

show(Key) :- memory_statistics(Key, Value), write(Value), nl.

% Writes the number of pages that the process has in memory.
resident :-
    open('/proc/self/statm', read, Stream),
    field(Stream, _), field(Stream, Digits), close(Stream),
    atom_chars(Pages, Digits), write(Pages), nl.

field(Stream, Chars) :-
    get_char(Stream, Char),
    ( Char == ' ' -> Chars = [] ; Chars = [Char|Rest], field(Stream, Rest) ).

% Runaway growth of what is kept outside the stacks.
more_atoms(Atom) :-
    atom_concat(Atom, abcdefghijklmnopqrstuvwxyz, Longer),
    more_atoms(Longer).

more_clauses(Term) :-
    assertz(hoard(Term)),
    more_clauses([Term|"abcdefghijklmnopqrstuvwxyz"]).

more_bags :-
    findall(Term, ( functor(Term, wide, 10000) ; more_bags ), _).
