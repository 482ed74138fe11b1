//! What the runtime and the loader rely on beyond the text of terms.

use hornlift_frontend::{
    Atoms, CharConversion, Diagnostic, Node, NodeId, OperatorError, Operators, Position, ReadOptions,
    ReadTerm, Reader, Shape, Source, Specifier, StrSource, SyntaxError, TermView, WriteOptions, atom,
    parse_number, parse_term, skip_shebang, write_term,
};

fn parse(text: &str, options: &ReadOptions) -> Result<ReadTerm, SyntaxError> {
    let atoms = Atoms::new();
    parse_term(text, &atoms, &Operators::standard(&atoms), options)
}

/// A terminal on which one line has been typed. Looking further would wait for the user.
struct Terminal<'a>(StrSource<'a>);

impl Source for Terminal<'_> {
    fn peek(&mut self, ahead: usize) -> Option<char> {
        Some(self.0.peek(ahead).expect("the reader waits for another line"))
    }

    fn advance(&mut self) {
        self.0.advance();
    }

    fn position(&self) -> Position {
        self.0.position()
    }
}

#[test]
fn a_typed_line_is_consumed_without_waiting_for_the_next() {
    let atoms = Atoms::new();
    let operators = Operators::standard(&atoms);
    let good = ["a.\n", "1.\n", "1.0.\n", "0'a.\n", "0'..\n", "'a'.\n", "- .\n"];
    let bad = ["1.0e.\n", "0x.\n", "a b.\n", "f(.\n", "'a.\n", "0''.\n"];
    for line in good.into_iter().chain(bad) {
        let mut terminal = Terminal(StrSource::new(line));
        let read = Reader::new().read(&mut terminal, &atoms, &operators, &ReadOptions::default()).is_ok();
        assert_eq!((read, terminal.0.rest().trim()), (good.contains(&line), ""), "{line}");
    }
}

#[test]
fn nodes_and_variables_know_their_place() {
    let text = "% é\n  p(X, _, Y) :-\n    (q(X) ; - 1), [Z].";
    let term = parse(text, &ReadOptions::default()).unwrap();
    assert_eq!(term.start, Position { offset: 7, line: 2, column: 3 });
    let place = |id| {
        let span = term.span(id);
        (span.start.line, span.start.column, &text[span.start.offset..span.end])
    };
    let body = term.tree.args(term.root)[1];
    let places: Vec<_> = term.tree.subterms(body).take(6).map(place).collect();
    let expected =
        [(5, "(q(X) ; - 1), [Z]"), (6, "q(X) ; - 1"), (6, "q(X)"), (8, "X"), (13, "- 1"), (19, "[Z]")];
    assert_eq!(places, expected.map(|(column, text)| (3, column, text)));

    let variables: Vec<_> =
        term.variables().map(|v| (v.name, v.number, v.occurrences, v.span.start.line)).collect();
    assert_eq!(variables, [("X", 0, 2, 2), ("Y", 2, 1, 2), ("Z", 3, 1, 3)]);
}

#[test]
fn a_shebang_line_is_skipped_but_counted() {
    let mut source = StrSource::new("#!/usr/bin/env hornlift\nmain.");
    skip_shebang(&mut source);
    let atoms = Atoms::new();
    let mut reader = Reader::new();
    let term = reader.read(&mut source, &atoms, &Operators::default(), &ReadOptions::default());
    assert_eq!(term.unwrap().unwrap().start.line, 2);
}

#[test]
fn a_text_for_one_term_holds_exactly_one() {
    let kind = |text| parse(text, &ReadOptions::default()).err().map(|error| error.kind);
    assert_eq!([kind("a"), kind("a. % done")], [None, None]);
    assert_eq!([kind(" "), kind("f(a")], [Some("end_of_file"); 2]);
    assert_eq!(kind("a. b"), Some("end_of_clause_expected"));
}

#[test]
fn characters_are_converted_only_outside_quotes() {
    let table = CharConversion::from([('&', ','), ('a', 'e')]);
    let term =
        parse("a & 'a'", &ReadOptions { char_conversion: Some(&table), ..ReadOptions::default() }).unwrap();
    let names: Vec<_> = term.tree.subterms(term.root).map(|id| term.tree.callable(id).unwrap().0).collect();
    assert_eq!(names, [atom::COMMA, Atoms::new().intern("e"), Atoms::new().intern("a")]);
}

#[test]
fn number_text_may_have_leading_layout_but_nothing_trailing() {
    for (text, value) in [(" \n12", 12), ("/* c */-0x1f", -31), ("- 3", -3), ("+3", 3), ("0'a", 97)] {
        assert_eq!(parse_number(text), Ok(Node::Int(value)), "{text}");
    }
    for text in ["", "-", "1 ", "1.", "1a", "--1", "+ 1", "1e5", "0'", "a", "1.0e999"] {
        assert_eq!(parse_number(text).unwrap_err().kind, "illegal_number", "{text}");
    }
}

#[test]
fn operator_definitions_follow_the_permission_rules() {
    let atoms = Atoms::new();
    let mut operators = Operators::standard(&atoms);
    for (priority, specifier, name, outcome) in [
        (1201, Specifier::Xfx, "a", Err(OperatorError::Priority)),
        (200, Specifier::Fy, ",", Err(OperatorError::Modify)),
        (200, Specifier::Fy, "[]", Err(OperatorError::Create)),
        (1000, Specifier::Xfy, "|", Err(OperatorError::Create)),
        (1100, Specifier::Fy, "|", Err(OperatorError::Create)),
        (200, Specifier::Xf, "*", Err(OperatorError::Create)),
        (0, Specifier::Xfx, "*", Ok(())),
        (200, Specifier::Xf, "*", Ok(())),
    ] {
        assert_eq!(operators.define(priority, specifier, atoms.intern(name)), outcome, "{name}");
    }
    let stars: Vec<_> =
        operators.iter().filter(|&(name, _)| name == atom::STAR).map(|(_, op)| op.specifier).collect();
    assert_eq!(stars, [Specifier::Xf]);
}

/// Shows every float as `<float>`.
struct Portraying<'a>(&'a ReadTerm);

impl TermView for Portraying<'_> {
    type Term = NodeId;

    fn shape(&self, term: NodeId) -> Shape<'_> {
        self.0.shape(term)
    }

    fn arg(&self, term: NodeId, index: usize) -> NodeId {
        self.0.arg(term, index)
    }

    fn variable_name(&mut self, term: NodeId, out: &mut String) {
        TermView::variable_name(&mut self.0, term, out);
    }

    fn portray(&mut self, term: NodeId, out: &mut String) -> bool {
        let float = matches!(self.shape(term), Shape::Float(_));
        out.push_str(if float { "<float>" } else { "" });
        float
    }
}

#[test]
fn write_options_shape_the_text() {
    let atoms = Atoms::new();
    let operators = Operators::standard(&atoms);
    let plain = WriteOptions::PLAIN;
    for (text, options, expected) in [
        ("f('A b', '$VAR'(1), [1.5|T])", plain, "f(A b,$VAR(1),[<float>|T])"),
        ("[a+b, {c}]", WriteOptions::CANONICAL, "'.'(+(a,b),'.'({}(c),[]))"),
        ("f(a, [b, c], (d, e))", WriteOptions { spacing: true, ..plain }, "f(a, [b, c], (d, e))"),
        ("[1, 2, 3, 4]", WriteOptions { max_depth: 3, ..plain }, "[1,2|...]"),
        ("f(g(h(i)), j)", WriteOptions { max_depth: 2, ..plain }, "f(g(...),j)"),
        ("a = b", WriteOptions { priority: 699, ..plain }, "(a=b)"),
        ("-", WriteOptions { priority: 699, ..plain }, "(-)"),
    ] {
        let term = parse_term(text, &atoms, &operators, &ReadOptions::default()).unwrap();
        let mut written = String::new();
        write_term(&mut written, &mut Portraying(&term), term.root, &atoms, &operators, &options).unwrap();
        assert_eq!(written, expected);
    }
}

#[test]
fn a_diagnostic_names_its_place_even_without_the_source() {
    let diagnostic = Diagnostic::syntax_error(&parse("a\n b", &ReadOptions::default()).unwrap_err(), "x.pl");
    assert!(diagnostic.render("", false).contains("x.pl:2:2"));
    assert!(diagnostic.to_string().starts_with("x.pl:2:2: error: syntax error: "));
    assert_eq!(Diagnostic::warning("empty", "x.pl", None).render("", false), "warning: empty\n--> x.pl");
}
