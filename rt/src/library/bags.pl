% All solutions, grouped by the free variables of the goal (ISO 8.10).

%! bagof(?Template, :Goal, ?Bag) is iso
%  Bag holds Template for each solution of Goal, once for each binding of the free variables.
bagof(Template, Quantified, Bag) :-
    '$bag_goal'(Template, Quantified, Bag, Goal, Witness),
    bag_solutions(Witness, Template, Goal, Bag).

%! setof(?Template, :Goal, ?Set) is iso
%  As bagof/3, with each list sorted and without duplicates.
setof(Template, Quantified, Set) :-
    '$bag_goal'(Template, Quantified, Set, Goal, Witness),
    bag_solutions(Witness, Template, Goal, Bag),
    sort(Bag, Set).

bag_solutions(Witness, Template, Goal, Bag) :-
    (   Witness == []
    ->  findall(Template, Goal, Found),
        Found \== [],
        Bag = Found
    ;   findall(Witness-Template, Goal, Pairs),
        '$bag_align'(Pairs),
        keysort(Pairs, Sorted),
        '$bag_groups'(Sorted, [Group|Groups]),
        bag_group(Groups, Group, Witness, Bag)
    ).

bag_group([], Witness-Bag, Witness, Bag).
bag_group([Next|Groups], Group, Witness, Bag) :-
    (   Group = Witness-Bag
    ;   bag_group(Groups, Next, Witness, Bag)
    ).
