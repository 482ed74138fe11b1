% Visit every town once. The completion alone also accepts separate rounds, in which visited/1 supports itself.
% $ hornlift models tour.lp -n 0
% $ hornlift models tour.lp -n 0 --semantics supported
% $ hornlift check tour.lp

road(a,b; b,a; b,c; c,d; d,c; d,a).
town(T) :- road(T, _).

1 { go(A,B) : road(A,B) } 1 :- town(A).
1 { go(A,B) : road(A,B) } 1 :- town(B).
visited(B) :- go(a,B).
visited(B) :- visited(A), go(A,B).
:- town(T), not visited(T).

#show go/2.
