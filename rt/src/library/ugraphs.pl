%% library(ugraphs)
% Directed graphs as ordered lists of Vertex-Neighbours, where Neighbours is an ordered set.

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%  Graph has Vertices, the From-To Edges, and the ends of those.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Froms, Tos),
    append([Vertices, Froms, Tos], Named),
    sort(Named, All),
    group_pairs_by_key(Sorted, Groups),
    ugraph_fill(All, Groups, Graph).

ugraph_fill([], _, []).
ugraph_fill([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    (   Groups = [From-Tos|Rest],
        From == Vertex
    ->  Neighbours = Tos
    ;   Neighbours = [],
        Rest = Groups
    ),
    ugraph_fill(Vertices, Rest, Graph).

%! vertices(+Graph, ?Vertices)
%  Vertices holds the vertices in order.
vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

%! edges(+Graph, ?Edges)
%  Edges holds each From-To in order.
edges([], []).
edges([From-Tos|Graph], Edges) :-
    ugraph_edges_from(Tos, From, Edges, Rest),
    edges(Graph, Rest).

ugraph_edges_from([], _, Edges, Edges).
ugraph_edges_from([To|Tos], From, [From-To|Edges], Rest) :-
    ugraph_edges_from(Tos, From, Edges, Rest).

%! neighbours(+Vertex, +Graph, ?Neighbours)
%! neighbors(+Vertex, +Graph, ?Neighbours)
%  Neighbours holds the ends of the edges from Vertex.
neighbours(Vertex, [From-Tos|Graph], Neighbours) :-
    (   From == Vertex
    ->  Neighbours = Tos
    ;   neighbours(Vertex, Graph, Neighbours)
    ).
neighbors(Vertex, Graph, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

%! add_vertices(+Graph, +Vertices, -New)
%  New is Graph with Vertices.
add_vertices(Graph, Vertices, New) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph, Added, New).

%! add_edges(+Graph, +Edges, -New)
%  New is Graph with Edges and their ends.
add_edges(Graph, Edges, New) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, New).

%! del_vertices(+Graph, +Vertices, -New)
%  New is Graph without Vertices and their edges.
del_vertices(Graph, Vertices, New) :-
    sort(Vertices, Gone),
    ugraph_without(Graph, Gone, New).

ugraph_without([], _, []).
ugraph_without([From-Tos|Graph], Gone, New) :-
    (   ord_memberchk(From, Gone)
    ->  New = Rest
    ;   ord_subtract(Tos, Gone, Kept),
        New = [From-Kept|Rest]
    ),
    ugraph_without(Graph, Gone, Rest).

%! del_edges(+Graph, +Edges, -New)
%  New is Graph without Edges.
del_edges(Graph, Edges, New) :-
    sort(Edges, Gone),
    edges(Graph, All),
    ord_subtract(All, Gone, Kept),
    vertices(Graph, Vertices),
    vertices_edges_to_ugraph(Vertices, Kept, New).

%! ugraph_union(+Graph, +Other, -Union)
%  Union has the vertices and edges of both.
ugraph_union(Graph, Other, Union) :-
    append(Graph, Other, Both),
    keysort(Both, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys_values(Groups, Vertices, Sets),
    maplist(system:ord_union, Sets, Neighbours),
    pairs_keys_values(Union, Vertices, Neighbours).

%! transpose_ugraph(+Graph, -Transposed)
%  Transposed has each edge reversed.
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

%! complement(+Graph, -Complement)
%  Complement joins the different vertices that Graph does not.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(system:ugraph_strangers(Vertices), Graph, Complement).

ugraph_strangers(Vertices, From-Tos, From-Strangers) :-
    ord_add_element(Tos, From, Known),
    ord_subtract(Vertices, Known, Strangers).

%! compose(+First, +Second, -Composed)
%  Composed has an edge for each edge of First followed by one of Second.
compose(First, Second, Composed) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Whole),
    list_to_assoc(Second, Index),
    maplist(system:ugraph_step(Index), Whole, Composed).

ugraph_step(Index, From-Middles, From-Tos) :-
    convlist(system:ugraph_lookup(Index), Middles, Sets),
    ord_union(Sets, Tos).

ugraph_lookup(Index, Vertex, Neighbours) :-
    get_assoc(Vertex, Index, Neighbours).

%! reachable(+Vertex, +Graph, -Vertices)
%  Vertices holds Vertex and all that a path from it leads to.
reachable(Vertex, Graph, Vertices) :-
    list_to_assoc(Graph, Index),
    ugraph_search([Vertex], Index, t, Vertices).

%! transitive_closure(+Graph, -Closure)
%  Closure has an edge for each path of Graph.
transitive_closure(Graph, Closure) :-
    list_to_assoc(Graph, Index),
    maplist(system:ugraph_close(Index), Graph, Closure).

ugraph_close(Index, From-Tos, From-Reached) :-
    ugraph_search(Tos, Index, t, Reached).

ugraph_search([], _, Seen, Vertices) :-
    assoc_to_keys(Seen, Vertices).
ugraph_search([Vertex|Waiting], Index, Seen, Vertices) :-
    (   get_assoc(Vertex, Seen, _)
    ->  ugraph_search(Waiting, Index, Seen, Vertices)
    ;   get_assoc(Vertex, Index, Neighbours),
        put_assoc(Vertex, Seen, [], More),
        append(Neighbours, Waiting, Next),
        ugraph_search(Next, Index, More, Vertices)
    ).

%! top_sort(+Graph, -Sorted)
%! top_sort(+Graph, ?Tail, -Sorted)
%  Sorted holds the vertices so that all edges lead forward, and then Tail; fails if there is a cycle.
top_sort(Graph, Sorted) :-
    top_sort(Graph, [], Sorted).
top_sort(Graph, Tail, Sorted) :-
    transpose_ugraph(Graph, Transposed),
    maplist(system:ugraph_degree, Graph, Transposed, Entries),
    list_to_assoc(Entries, Index),
    convlist(system:ugraph_source, Transposed, Sources),
    length(Graph, Count),
    ugraph_peel(Sources, Index, Count, Tail, Sorted).

ugraph_degree(Vertex-Tos, Vertex-Froms, Vertex-(Degree-Tos)) :-
    length(Froms, Degree).

ugraph_source(Vertex-[], Vertex).

ugraph_peel([], _, 0, Tail, Tail).
ugraph_peel([Vertex|Ready0], Index0, Count0, Tail, [Vertex|Sorted]) :-
    get_assoc(Vertex, Index0, _-Tos),
    foldl(system:ugraph_release, Tos, Ready0-Index0, Ready-Index),
    Count is Count0 - 1,
    ugraph_peel(Ready, Index, Count, Tail, Sorted).

ugraph_release(Vertex, Ready0-Index0, Ready-Index) :-
    get_assoc(Vertex, Index0, Degree0-Tos),
    Degree is Degree0 - 1,
    put_assoc(Vertex, Index0, Degree-Tos, Index),
    (   Degree =:= 0
    ->  Ready = [Vertex|Ready0]
    ;   Ready = Ready0
    ).

%! connect_ugraph(+Graph, -Start, -New)
%  New is Graph with a vertex Start, before all others, that has an edge to each.
connect_ugraph([], 0, []).
connect_ugraph([First-Tos|Graph], Start, [Start-Vertices, First-Tos|Graph]) :-
    vertices([First-Tos|Graph], Vertices),
    (   number(First)
    ->  Start is First - 1
    ;   Start = 0
    ).
