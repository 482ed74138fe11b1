colour(green).
:- include(more).
:- initialization((write(included), nl)).
