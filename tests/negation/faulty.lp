% $ hornlift models faulty.lp
% $ hornlift check faulty.lp
% $ hornlift models missing.lp
% $ hornlift models readings.lp -c n
% $ hornlift check readings.lp mistakes.pl
a ; b.
:- 2 < #count { X : p(X) }.
#minimize { X : p(X) }.
p(1) :- \+ a.
