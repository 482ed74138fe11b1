//! Depth and length cost neither native stack nor more than linear time.

use hornlift_frontend::{
    Atoms, Diagnostic, Operators, ReadOptions, Reader, StrSource, WriteOptions, dcg, parse_term, write_term,
};

const DEPTH: usize = 1_000_000;

fn rewritten(text: &str) -> String {
    let atoms = Atoms::new();
    let operators = Operators::standard(&atoms);
    let term = parse_term(text, &atoms, &operators, &ReadOptions::default()).expect("a term");
    let mut written = String::new();
    write_term(&mut written, &mut &term, term.root, &atoms, &operators, &WriteOptions::WRITEQ)
        .expect("written");
    written
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}a{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn arguments_and_parentheses_nest_a_million_deep() {
    let text = nested("f([{", "}])", DEPTH / 3);
    assert!(rewritten(&text) == text);
    assert_eq!(rewritten(&nested("(", ")", DEPTH)), "a");
}

#[test]
fn operators_nest_a_million_deep() {
    for text in [nested("a^", "", DEPTH), nested("", "+a", DEPTH), nested("- ", "", DEPTH).replace(" a", "a")]
    {
        assert!(rewritten(&text) == text);
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn a_list_has_ten_million_elements() {
    let text = format!("[{}0]", "1,".repeat(10_000_000));
    assert!(rewritten(&text) == text);
}

#[test]
fn a_list_has_many_distinct_variables() {
    let names: Vec<String> = (0..200_000).map(|number| format!("X{number}")).collect();
    let text = format!("[{}]", names.join(","));
    assert!(rewritten(&text) == text);
}

#[test]
fn grammar_bodies_nest_deeply() {
    const PARTS: usize = 100_000;
    let atoms = Atoms::new();
    let (operators, a) = (Operators::standard(&atoms), atoms.intern("a"));
    for (open, close) in [("!,a,", ""), ("(", ",a)"), ("a;", ""), ("\\+ (a,", ")")] {
        let text = nested(open, close, PARTS);
        let mut term = parse_term(&text, &atoms, &operators, &ReadOptions::default()).unwrap();
        let phrase = dcg::translate_body(&mut term.tree, term.root).unwrap();
        let is_call = |&id: &_| matches!(term.tree.callable(id), Some((name, [_, _])) if name == a);
        assert_eq!(term.tree.subterms(phrase.goal).filter(is_call).count(), PARTS + 1);
    }
}

#[test]
fn errors_on_a_huge_line_show_only_their_surroundings() {
    let atoms = Atoms::new();
    let operators = Operators::standard(&atoms);
    let text = " ".repeat(2_000_000) + &"a b. ".repeat(2_000);
    let (mut source, mut reader) = (StrSource::new(&text), Reader::new());
    for clause in 0..2_000 {
        let error = reader.read(&mut source, &atoms, &operators, &ReadOptions::default()).unwrap_err();
        let rendered = Diagnostic::syntax_error(&error, "wide.pl").render(&text, clause % 2 == 0);
        assert!(rendered.contains(&format!("wide.pl:1:{}\n", 2_000_003 + 5 * clause)), "{rendered}");
        assert!(rendered.len() < 600);
    }
}
