:- use_module(library(broadcast)).
:- include(queries).

heard(Text) :- listen(ping(X), write(X)), listen(ping(_), write(!)), with_output_to(string(Text), broadcast(ping(7))).
asked(X) :- listen(me, age(A), member(A, [1, 2])), broadcast_request(age(X)).

query(heard(_)).
query(asked(_)).
