% $ hornlift models readings.lp
% $ hornlift models readings.lp -n 0
% $ hornlift models readings.lp -n 0 --semantics supported
% $ hornlift models readings.lp --semantics well-founded
% $ hornlift check readings.lp
% $ hornlift check readings.lp --emit completion
% $ hornlift check readings.lp --emit dot
p :- p.
q :- not p.
a :- not b, q.
b :- not a.
