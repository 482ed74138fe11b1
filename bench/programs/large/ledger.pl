% Applies batches of bank transactions. Bad ones raise exceptions, which roll back, retry or are counted.

:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(error)).
:- include('../driver.pl').
:- include('../random.pl').

answer(ledger(Digest, Counts, Audited)) :-
    findall(Id-500, between(0, 199, Id), Pairs),
    list_to_assoc(Pairs, Accounts0),
    random_list(40000, 3, 1000000007, Seeds),
    maplist(request, Seeds, Requests),
    empty_assoc(Tally0),
    nb_setval(audited, 0),
    foldl(serve, Requests, Accounts0-Tally0, Accounts-Tally),
    assoc_to_values(Accounts, Balances),
    checksum(Balances, Digest),
    assoc_to_list(Tally, Counts),
    nb_getval(audited, Audited).

request(Seed, Request) :-
    Kind is Seed mod 8,
    From is Seed // 8 mod 210,
    To is Seed // 2048 mod 200,
    Amount is Seed // 65536 mod 600,
    request(Kind, From, To, Amount, Request).

request(0, From, _, Amount, deposit(From, Amount)).
request(1, From, _, Amount, withdraw(From, Amount)).
request(2, From, To, Amount, transfer(From, To, Amount)).
request(3, From, To, Amount, batch([transfer(From, To, Amount), transfer(To, 0, 5), withdraw(0, 5)])).
request(4, From, _, Amount, deposit(From, Value)) :- ( Amount < 300 -> Value = lots ; Value = Amount ).
request(5, From, To, Amount, share(From, Amount, Parts)) :- Parts is To mod 3.
request(6, From, To, Amount, patiently(3, transfer(From, To, Amount))).
request(7, From, _, Amount, audited(withdraw(From, Amount))).

serve(Request, Accounts0-Tally0, Accounts-Tally) :-
    catch(( perform(Request, Accounts0, Accounts), Outcome = done ),
          Error,
          ( classify(Error, Outcome), Accounts = Accounts0 )),
    (   get_assoc(Outcome, Tally0, Count0) -> Count is Count0 + 1 ; Count = 1 ),
    put_assoc(Outcome, Tally0, Count, Tally).

classify(error(Formal, _), Name) :- !, functor(Formal, Name, _).
classify(overdrawn(_, _), overdrawn) :- !.
classify(Error, _) :- throw(Error).

perform(deposit(Id, Amount), Accounts0, Accounts) :-
    must_be(nonneg, Amount),
    adjust(Id, Amount, Accounts0, Accounts).
perform(withdraw(Id, Amount), Accounts0, Accounts) :-
    must_be(positive_integer, Amount),
    Change is -Amount,
    adjust(Id, Change, Accounts0, Accounts).
perform(transfer(From, To, Amount), Accounts0, Accounts) :-
    perform(batch([withdraw(From, Amount), deposit(To, Amount)]), Accounts0, Accounts).
perform(batch(Requests), Accounts0, Accounts) :-
    foldl(perform, Requests, Accounts0, Accounts).
perform(share(Id, Amount, Parts), Accounts0, Accounts) :-
    Each is Amount // Parts,
    perform(deposit(Id, Each), Accounts0, Accounts).
perform(patiently(Tries, transfer(From, To, Amount)), Accounts0, Accounts) :-
    catch(perform(transfer(From, To, Amount), Accounts0, Accounts),
          overdrawn(Id, Short),
          (   Tries > 1
          ->  Left is Tries - 1,
              Half is Amount // 2,
              perform(patiently(Left, transfer(From, To, Half)), Accounts0, Accounts)
          ;   throw(overdrawn(Id, Short))
          )).
perform(audited(Request), Accounts0, Accounts) :-
    setup_call_cleanup(nb_getval(audited, Count0),
                       once(perform(Request, Accounts0, Accounts)),
                       ( Count is Count0 + 1, nb_setval(audited, Count) )).

adjust(Id, Change, Accounts0, Accounts) :-
    (   get_assoc(Id, Accounts0, Balance0) -> true ; existence_error(account, Id) ),
    Balance is Balance0 + Change,
    (   Balance < 0 -> throw(overdrawn(Id, Balance)) ; put_assoc(Id, Accounts0, Balance, Accounts) ).
