% Writes two megabytes of a web server's log with one grammar, parses it with another, and sums it up.

:- set_prolog_flag(double_quotes, codes).
:- use_module(library(dcg/basics)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(pairs)).
:- include('../driver.pl').
:- include('../random.pl').

answer(log(Size, Count, Traffic)) :-
    random_list(20000, 7, 1000000007, Seeds),
    phrase(log_text(Seeds), Codes),
    length(Codes, Size),
    phrase(entries(Entries), Codes),
    length(Entries, Count),
    maplist(traffic, Entries, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(total, Groups, Traffic).

traffic(entry(_, _, request(Method, Path, Query), Status, Bytes, _), Method/Status-Weight) :-
    length(Path, Depth),
    (   memberchk(page=Page, Query)
    ->  true
    ;   Page = 0
    ),
    Weight is Bytes + Depth + Page.

total(Key-Values, Key-Sum) :-
    sum_list(Values, Sum).

log_text([]) --> [].
log_text([Seed|Seeds]) -->
    { A is Seed mod 256, B is Seed // 256 mod 256, Hour is Seed mod 24, Minute is Seed mod 60,
      Page is Seed mod 97, Bytes is Seed mod 50021,
      pick(Seed, ["GET", "GET", "POST", "PUT", "DELETE"], Method),
      pick(A, ["/index", "/api/v2/users/profile", "/static/css/site", "/shop/cart/items"], Path),
      pick(B, [200, 200, 404], Status)
    },
    "10.0.", decimal(A), ".", decimal(B), " - [", decimal(Hour), ":", decimal(Minute), "] \"",
    Method, " ", Path, "?page=", decimal(Page), "&sort=name HTTP/1.1\" ",
    decimal(Status), " ", decimal(Bytes), " \"Mozilla/5.0 (\\\"X11\\\"; Linux)\"\n",
    log_text(Seeds).

decimal(N) --> { number_codes(N, Codes) }, Codes.

pick(Seed, Choices, Choice) :-
    length(Choices, Length),
    Index is Seed mod Length,
    nth0(Index, Choices, Choice).

entries([]) --> eos, !.
entries([Entry|Entries]) --> entry(Entry), "\n", !, entries(Entries).

entry(entry(Address, Time, Request, Status, Bytes, Agent)) -->
    address(Address), whites, "-", whites, time(Time), whites,
    "\"", request(Request), "\"", whites,
    integer(Status), whites, integer(Bytes), whites, quoted(Agent).

address(ip(A, B, C, D)) --> integer(A), ".", integer(B), ".", integer(C), ".", integer(D).

time(Hour:Minute) --> "[", integer(Hour), ":", integer(Minute), "]".

request(request(Method, Path, Query)) -->
    method(Method), " ", segments(Path), query(Query), " HTTP/", string_without("\"", _).

method(get) --> "GET".
method(post) --> "POST".
method(put) --> "PUT".
method(delete) --> "DELETE".

segments([Segment|Segments]) --> "/", !, word(Segment), segments(Segments).
segments([]) --> [].

query(Parameters) --> "?", !, parameters(Parameters).
query([]) --> [].

parameters([Key=Value|Rest]) -->
    word(Key), "=", value(Value),
    (   "&"
    ->  parameters(Rest)
    ;   { Rest = [] }
    ).

value(N) --> integer(N), !.
value(Word) --> word(Word).

word(Word) --> letters(Codes), { Codes \== [], atom_codes(Word, Codes) }.

letters([C|Cs]) --> [C], { code_type(C, alnum) }, !, letters(Cs).
letters([]) --> [].

quoted(Atom) --> "\"", quoted_codes(Codes), { atom_codes(Atom, Codes) }.

quoted_codes([]) --> "\"", !.
quoted_codes([C|Cs]) --> "\\", !, [C], quoted_codes(Cs).
quoted_codes([C|Cs]) --> [C], quoted_codes(Cs).
