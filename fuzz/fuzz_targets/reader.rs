//! Treats any bytes as a source file. Nothing may panic, and each term read must survive writing.

#![no_main]

use hornlift_frontend::{
    Atoms, Diagnostic, Dialect, Node, NodeId, Operators, Quotes, ReadOptions, ReadTerm, Reader, Specifier,
    StrSource, Tree, WriteOptions, dcg, decode, parse_number, parse_term, skip_shebang, write_term,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    decode::sniff(bytes);
    let text = decode::decode(bytes.to_vec()).text;
    let _ = parse_number(&text);
    let atoms = Atoms::new();
    load(&text, &atoms, &ReadOptions::default());
    let swi = ReadOptions { dialect: Dialect::Swi, double_quotes: Quotes::String, ..ReadOptions::default() };
    load(&text, &atoms, &swi);
});

fn load(text: &str, atoms: &Atoms, options: &ReadOptions) {
    // Rendering is slow, and the later errors of a file are no different from the first.
    let mut renderings = 0..2;
    let mut operators = Operators::standard(atoms);
    let mut reader = Reader::new();
    let mut source = StrSource::new(text);
    skip_shebang(&mut source);
    loop {
        let unread = source.rest().len();
        let diagnostic = match reader.read(&mut source, atoms, &operators, options) {
            Ok(None) => return,
            Err(error) => Some(Diagnostic::syntax_error(&error, "fuzz.pl")),
            Ok(Some(term)) => {
                define_operator(&term.tree, term.root, atoms, &mut operators);
                check_round_trip(term, atoms, &operators, options);
                let _ = dcg::translate_rule(&mut term.tree, term.root);
                Diagnostic::singletons(term, "fuzz.pl")
            }
        };
        if let Some(diagnostic) = diagnostic
            && renderings.next().is_some()
        {
            assert!(diagnostic.render(text, false).contains("fuzz.pl"));
        }
        assert!(source.rest().len() < unread, "the reader made no progress");
    }
}

/// Takes any `f(Priority, Specifier, Name)` for a call of `op/3`.
fn define_operator(tree: &Tree, goal: NodeId, atoms: &Atoms, operators: &mut Operators) {
    if let &[priority, specifier, name] = tree.args(goal)
        && let (&Node::Int(priority), &Node::Atom(specifier), &Node::Atom(name)) =
            (tree.node(priority), tree.node(specifier), tree.node(name))
        && let Some(specifier) = Specifier::from_text(atoms.text(specifier))
    {
        let _ = operators.define(priority as u16, specifier, name);
    }
}

fn check_round_trip(term: &ReadTerm, atoms: &Atoms, operators: &Operators, options: &ReadOptions) {
    let write = |mut term: &ReadTerm, style: WriteOptions| {
        let (mut text, root) = (String::new(), term.root);
        write_term(&mut text, &mut term, root, atoms, operators, &style).expect("a string takes any text");
        text
    };
    let text = write(term, WriteOptions { quoted: true, ..WriteOptions::PLAIN });
    let again =
        parse_term(&text, atoms, operators, options).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(
        write(term, WriteOptions::CANONICAL),
        write(&again, WriteOptions::CANONICAL),
        "written as {text}"
    );
}
