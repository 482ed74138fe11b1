:- use_module(library(url)).
:- include(queries).

query(parse_url('http://ann@example.org:8080/a%20b/c?x=1&y=two#top', _)).
query(parse_url(_, [protocol(https), host('example.org'), path('/p q'), search([k='v&w'])])).
query(global_url('../up.html', 'http://example.org/a/b/c.html', _)).
query(www_form_encode('a b/\u00e9', _)).
query(www_form_encode(_, 'x%2By+z')).
query(is_absolute_url('c.html')).
query(parse_url_search(_, [a=1, b='c d'])).
