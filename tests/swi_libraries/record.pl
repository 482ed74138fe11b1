:- use_module(library(record)).
:- include(queries).

:- record book(title:atom, year:integer=2000, tags:list(atom)=[]).

changed(B) :- default_book(B), set_year_of_book(1984, B).
kept(B) :- default_book(B), \+ \+ nb_set_tags_of_book([old], B).

query(default_book(_)).
query(make_book([title(emma), year(1815)], _)).
query(make_book([title(emma), pages(3)], _, _)).
query(book_year(book(a, 1, []), _)).
query(book_data(_, book(a, 1, []), _)).
query(set_book_fields([tags([x]), title(b)], book(a, 1, []), _)).
query(set_year_of_book(soon, book(a, 1, []), _)).
query(is_book(book(a, b, []))).
query(changed(_)).
query(kept(_)).
query(current_record(book, _)).
