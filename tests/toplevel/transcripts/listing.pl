:- dynamic(stock/2).
:- dynamic(empty/0).
stock(apples, 3).
sign(X, Sign) :- ( X < 0 -> Sign = minus ; Sign = plus ), \+ stock(_, X).
sign('Not a number').
greeting --> [hello].
