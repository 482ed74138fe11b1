% Multi-headed clauses: a sieve, a bank account that several clerks use, and a parallel sum.

:- use_module(library(rose)).
:- initialization(main).

% A number removes its multiples. What is left are the primes.
upto(1) <- true.
upto(N) <- N > 1 | M is N - 1, prime(N) + upto(M).
prime(I) + prime(J) <- J mod I =:= 0 | prime(I).

% A withdrawal waits until the balance covers it. Each commit takes the balance, so none is lost.
deposit(Sum) + balance(Old) <- New is Old + Sum, balance(New).
withdraw(Sum) + balance(Old) <- Sum =< Old | New is Old - Sum, balance(New).

% The halves run on different threads, and the addition waits for both.
squares(From, To, Sum) <- To - From < 100 | aggregate_all(sum(N * N), between(From, To, N), Sum).
squares(From, To, Sum) <-
    To - From >= 100
  | Middle is (From + To) // 2,
    Next is Middle + 1,
    squares(From, Middle, Low) + squares(Next, To, High),
    Sum is Low + High.

main :-
    rose(upto(20), Primes),
    msort(Primes, Sorted),
    writeln(Sorted),
    rose(withdraw(70) + balance(0) + deposit(50) + withdraw(500) + deposit(30), Account),
    writeln(Account),
    rose(squares(1, 1000, Sum)),
    writeln(Sum).
