:- use_module(library(utf8)).
:- include(queries).

query(phrase(utf8_codes([0x41, 0xe9, 0x20ac, 0x1f600]), _)).
query(phrase(utf8_codes(_), [206, 187, 120, 226, 136, 128])).
query(phrase(utf8_codes(_), [206])).
