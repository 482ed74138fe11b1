%% no_autoload
% Linear constraints over floats.

%! 'clpr:{}'(+Constraints)
%  Adds comparisons of arithmetic expressions, joined by commas and semicolons.
'clpr:{}'(Constraints) :-
    '$clam_post'(clpr, Constraints).

%! 'clpr:entailed'(+Constraints)
%  Constraints hold in every solution.
'clpr:entailed'(Constraints) :-
    '$clam_entailed'(clpr, Constraints).

%! 'clpr:inf'(+Expression, ?Infimum)
%  Infimum is the greatest lower bound of Expression. Fails if it has none.
'clpr:inf'(Expression, Infimum) :-
    'clpr:inf'(Expression, Infimum, [], _).

%! 'clpr:inf'(+Expression, ?Infimum, +Vector, ?Vertex)
%  As inf/2, and Vertex has the values of the list Vector there.
'clpr:inf'(Expression, Infimum, Vector, Vertex) :-
    '$clam_once_linear'(clpr, Expression, inf/4, '$clam_optimum'(clpr, inf, Expression, Infimum, Vector, Vertex)).

%! 'clpr:sup'(+Expression, ?Supremum)
%  Supremum is the least upper bound of Expression. Fails if it has none.
'clpr:sup'(Expression, Supremum) :-
    'clpr:sup'(Expression, Supremum, [], _).

%! 'clpr:sup'(+Expression, ?Supremum, +Vector, ?Vertex)
%  As sup/2, and Vertex has the values of the list Vector there.
'clpr:sup'(Expression, Supremum, Vector, Vertex) :-
    '$clam_once_linear'(clpr, Expression, sup/4, '$clam_optimum'(clpr, sup, Expression, Supremum, Vector, Vertex)).

%! 'clpr:minimize'(+Expression)
%  Equates Expression with its infimum.
'clpr:minimize'(Expression) :-
    '$clam_once_linear'(clpr, Expression, minimize/1, '$clam_optimise'(clpr, inf, Expression)).

%! 'clpr:maximize'(+Expression)
%  Equates Expression with its supremum.
'clpr:maximize'(Expression) :-
    '$clam_once_linear'(clpr, Expression, maximize/1, '$clam_optimise'(clpr, sup, Expression)).

%! 'clpr:bb_inf'(+Integers, +Expression, ?Infimum)
%  Infimum is the greatest lower bound of Expression where all of the list Integers are integers.
'clpr:bb_inf'(Integers, Expression, Infimum) :-
    'clpr:bb_inf'(Integers, Expression, Infimum, _).

%! 'clpr:bb_inf'(+Integers, +Expression, ?Infimum, ?Vertex)
%  As bb_inf/3, and Vertex has the values of Integers there.
'clpr:bb_inf'(Integers, Expression, Infimum, Vertex) :-
    'clpr:bb_inf'(Integers, Expression, Infimum, Vertex, 1.0e-7).

%! 'clpr:bb_inf'(+Integers, +Expression, ?Infimum, ?Vertex, +Tolerance)
%  As bb_inf/4, where a value within Tolerance of an integer counts as one.
'clpr:bb_inf'(Integers, Expression, Infimum, Vertex, Tolerance) :-
    Search = '$clam_integer_minimum'(clpr, Integers, Expression, Infimum, Vertex, Tolerance),
    '$clam_once_linear'(clpr, Expression, bb_inf/5, Search).

%! 'clpr:dump'(+Variables, ?Names, -Constraints)
%  Constraints lists what holds of Variables, with the elements of Names in their place.
'clpr:dump'(Variables, Names, Constraints) :-
    '$clam_blaming'(dump/3, '$clam_dump'(clpr, Variables, Names, Constraints)).

%! 'clpr:ordering'(+Order)
%  In answers, equations define the earlier variables of Order by the later. It is a list, A < B or B > A.
'clpr:ordering'(Order) :-
    '$clam_ordering'(clpr, Order).
