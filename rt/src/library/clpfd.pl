%% no_autoload
% Constraints over integers, as SWI-Prolog has them. The compiler puts its own code in place of the
% relations, the connectives and in/2.

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#=, #\=, #<, #=<, #>, #>=, in, ins, in_set]).
:- op(500, yfx, &).
:- op(450, xfx, ..).
:- op(400, yfx, [/<, />]).
:- op(150, fx, #).

%! 'clpfd:#='(?Left, ?Right)
%  Left and Right are equal integer expressions.
'clpfd:#='(Left, Right) :-
    '$fd_post'(Left #= Right, 0).

%! 'clpfd:#\\='(?Left, ?Right)
%  Left and Right differ.
'clpfd:#\\='(Left, Right) :-
    '$fd_post'(Left #\= Right, 0).

%! 'clpfd:#<'(?Left, ?Right)
%  Left is less than Right.
'clpfd:#<'(Left, Right) :-
    '$fd_post'(Left #< Right, 0).

%! 'clpfd:#=<'(?Left, ?Right)
%  Left is at most Right.
'clpfd:#=<'(Left, Right) :-
    '$fd_post'(Left #=< Right, 0).

%! 'clpfd:#>'(?Left, ?Right)
%  Left is greater than Right.
'clpfd:#>'(Left, Right) :-
    '$fd_post'(Left #> Right, 0).

%! 'clpfd:#>='(?Left, ?Right)
%  Left is at least Right.
'clpfd:#>='(Left, Right) :-
    '$fd_post'(Left #>= Right, 0).

%! 'clpfd:#<==>'(?Left, ?Right)
%  Both formulas hold, or neither.
'clpfd:#<==>'(Left, Right) :-
    '$fd_post'(Left #<==> Right, 0).

%! 'clpfd:#==>'(?Left, ?Right)
%  If Left holds, so does Right.
'clpfd:#==>'(Left, Right) :-
    '$fd_post'(Left #==> Right, 0).

%! 'clpfd:#<=='(?Left, ?Right)
%  If Right holds, so does Left.
'clpfd:#<=='(Left, Right) :-
    '$fd_post'(Left #<== Right, 0).

%! 'clpfd:#\\/'(?Left, ?Right)
%  At least one of the formulas holds.
'clpfd:#\\/'(Left, Right) :-
    '$fd_post'(Left #\/ Right, 0).

%! 'clpfd:#/\\'(?Left, ?Right)
%  Both formulas hold.
'clpfd:#/\\'(Left, Right) :-
    '$fd_post'(Left #/\ Right, 0).

%! 'clpfd:#\\'(?Left, ?Right)
%  Just one of the formulas holds.
'clpfd:#\\'(Left, Right) :-
    '$fd_post'(Left #\ Right, 0).

%! 'clpfd:#\\'(?Formula)
%  The formula does not hold.
'clpfd:#\\'(Formula) :-
    '$fd_post'(#\ Formula, 0).

%! 'clpfd:in'(?Variable, +Range)
%  Variable is in Range, which may depend on the domains of other variables.
'clpfd:in'(Variable, Range) :-
    '$fd_post'(Variable in Range, 0).

%! ins(+Variables, +Range)
%  Each of Variables is in Range.
ins(Variables, Range) :-
    '$fd_global'(ins(Variables, Range)).

%! sum(+Variables, +Relation, ?Expression)
%  The sum of Variables is in Relation, such as #=, to Expression.
sum(Variables, Relation, Expression) :-
    '$fd_global'(sum(Variables, Relation, Expression)).

%! scalar_product(+Coefficients, +Variables, +Relation, ?Expression)
%  As sum/3, with each variable multiplied by its coefficient.
scalar_product(Coefficients, Variables, Relation, Expression) :-
    '$fd_global'(scalar_product(Coefficients, Variables, Relation, Expression)).

%! all_different(+Variables)
%  No two of Variables are equal. It prunes when one of them is fixed.
all_different(Variables) :-
    '$fd_global'(all_different(Variables)).

%! all_distinct(+Variables)
%  As all_different/1, and keeps just the values that some solution of it has.
all_distinct(Variables) :-
    '$fd_global'(all_distinct(Variables)).

%! element(?Index, +Variables, ?Value)
%  Value is the element at Index, counted from 1.
element(Index, Variables, Value) :-
    '$fd_global'(element(Index, Variables, Value)).

%! tuples_in(+Tuples, +Rows)
%  Each of Tuples, a list of variables, is one of Rows, which are lists of integers.
tuples_in(Tuples, Rows) :-
    '$fd_global'(tuples_in(Tuples, Rows)).

%! global_cardinality(+Variables, +Pairs)
%  Each of Variables is a key of Pairs, and each Key-Count there says how many have that value.
global_cardinality(Variables, Pairs) :-
    '$fd_global'(global_cardinality(Variables, Pairs)).

%! circuit(+Successors)
%  The variables, as the successors of the nodes 1 to N, make one cycle through all of them.
circuit(Successors) :-
    '$fd_global'(circuit(Successors)).

%! lex_chain(+Lists)
%  The lists of variables do not descend in the order of a dictionary.
lex_chain(Lists) :-
    '$fd_global'(lex_chain(Lists)).

%! fd_inf(?Variable, ?Min)
%  Min is the least value that Variable may still have, or inf.
fd_inf(Variable, Min) :-
    '$fd_reflect'(fd_inf(Variable, Min)).

%! fd_sup(?Variable, ?Max)
%  Max is the greatest value that Variable may still have, or sup.
fd_sup(Variable, Max) :-
    '$fd_reflect'(fd_sup(Variable, Max)).

%! 'clpfd:fd_size'(?Variable, ?Size)
%  Size is the number of values that Variable may still have, or sup.
'clpfd:fd_size'(Variable, Size) :-
    '$fd_reflect'(fd_size(Variable, Size)).

%! 'clpfd:fd_dom'(?Variable, ?Range)
%  Range is the domain of Variable, as in/2 takes it.
'clpfd:fd_dom'(Variable, Range) :-
    '$fd_reflect'(fd_dom(Variable, Range)).

%! fd_degree(?Variable, ?Count)
%  Count is the number of constraints that are still at work on Variable.
fd_degree(Variable, Count) :-
    '$fd_reflect'(fd_degree(Variable, Count)).
