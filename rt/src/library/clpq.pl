%% no_autoload
% Linear constraints over exact rationals.

%! 'clpq:{}'(+Constraints)
%  Adds comparisons of arithmetic expressions, joined by commas and semicolons.
'clpq:{}'(Constraints) :-
    '$clam_post'(clpq, Constraints).

%! 'clpq:entailed'(+Constraints)
%  Constraints hold in every solution.
'clpq:entailed'(Constraints) :-
    '$clam_entailed'(clpq, Constraints).

%! 'clpq:inf'(+Expression, ?Infimum)
%  Infimum is the greatest lower bound of Expression. Fails if it has none.
'clpq:inf'(Expression, Infimum) :-
    'clpq:inf'(Expression, Infimum, [], _).

%! 'clpq:inf'(+Expression, ?Infimum, +Vector, ?Vertex)
%  As inf/2, and Vertex has the values of the list Vector there.
'clpq:inf'(Expression, Infimum, Vector, Vertex) :-
    '$clam_once_linear'(clpq, Expression, inf/4, '$clam_optimum'(clpq, inf, Expression, Infimum, Vector, Vertex)).

%! 'clpq:sup'(+Expression, ?Supremum)
%  Supremum is the least upper bound of Expression. Fails if it has none.
'clpq:sup'(Expression, Supremum) :-
    'clpq:sup'(Expression, Supremum, [], _).

%! 'clpq:sup'(+Expression, ?Supremum, +Vector, ?Vertex)
%  As sup/2, and Vertex has the values of the list Vector there.
'clpq:sup'(Expression, Supremum, Vector, Vertex) :-
    '$clam_once_linear'(clpq, Expression, sup/4, '$clam_optimum'(clpq, sup, Expression, Supremum, Vector, Vertex)).

%! 'clpq:minimize'(+Expression)
%  Equates Expression with its infimum.
'clpq:minimize'(Expression) :-
    '$clam_once_linear'(clpq, Expression, minimize/1, '$clam_optimise'(clpq, inf, Expression)).

%! 'clpq:maximize'(+Expression)
%  Equates Expression with its supremum.
'clpq:maximize'(Expression) :-
    '$clam_once_linear'(clpq, Expression, maximize/1, '$clam_optimise'(clpq, sup, Expression)).

%! 'clpq:bb_inf'(+Integers, +Expression, ?Infimum)
%  Infimum is the greatest lower bound of Expression where all of the list Integers are integers.
'clpq:bb_inf'(Integers, Expression, Infimum) :-
    'clpq:bb_inf'(Integers, Expression, Infimum, _).

%! 'clpq:bb_inf'(+Integers, +Expression, ?Infimum, ?Vertex)
%  As bb_inf/3, and Vertex has the values of Integers there.
'clpq:bb_inf'(Integers, Expression, Infimum, Vertex) :-
    Search = '$clam_integer_minimum'(clpq, Integers, Expression, Infimum, Vertex, 0),
    '$clam_once_linear'(clpq, Expression, bb_inf/4, Search).

%! 'clpq:dump'(+Variables, ?Names, -Constraints)
%  Constraints lists what holds of Variables, with the elements of Names in their place.
'clpq:dump'(Variables, Names, Constraints) :-
    '$clam_blaming'(dump/3, '$clam_dump'(clpq, Variables, Names, Constraints)).

%! 'clpq:ordering'(+Order)
%  In answers, equations define the earlier variables of Order by the later. It is a list, A < B or B > A.
'clpq:ordering'(Order) :-
    '$clam_ordering'(clpq, Order).
