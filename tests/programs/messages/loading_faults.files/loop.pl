:- include(loop).
