:- module(faulty, [rare/0]).

rare.
broken(.
