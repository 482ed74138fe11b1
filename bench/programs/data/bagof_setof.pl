% Groups 30,000 solutions by a free variable, with bagof/3 and with setof/3.

:- include('../driver.pl').
:- include('../random.pl').

answer(groups(Bags, Sets)) :-
    findall(Size, ( bagof(Item, sale(_Shop, Item), Items), length(Items, Size) ), BagSizes),
    findall(Size, ( setof(Shop, sale(Shop, _Item), Shops), length(Shops, Size) ), SetSizes),
    checksum(BagSizes, Bags),
    checksum(SetSizes, Sets).

sale(Shop, item(Item)) :-
    between(1, 30000, N),
    next_random(N, Random),
    Shop is Random mod 101,
    Item is Random mod 997.
