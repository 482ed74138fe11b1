//! Each `cases/FOLDER/NAME.pl` is read, and what its folder shows must equal `NAME.out`.
//!
//! `UPDATE_EXPECT=1` rewrites the `.out` files. In a case, the facts `op/3`, `dialect(swi)` and
//! `double_quotes/1` change how the rest is read.

use std::fs;
use std::path::Path;

use hornlift_frontend::{
    Atoms, Diagnostic, Dialect, Node, NodeId, Operators, Quotes, ReadOptions, ReadTerm, Reader, Specifier,
    StrSource, WriteOptions, dcg, write_term, writeq,
};

struct Case {
    text: String,
    name: String,
    atoms: Atoms,
    operators: Operators,
    options: ReadOptions<'static>,
}

impl Case {
    fn transcript(&mut self, show: fn(&Case, &mut ReadTerm) -> String) -> String {
        let text = self.text.clone();
        let (mut source, mut reader) = (StrSource::new(&text), Reader::new());
        let mut transcript = String::new();
        loop {
            transcript += &match reader.read(&mut source, &self.atoms, &self.operators, &self.options) {
                Ok(None) => return transcript,
                Ok(Some(term)) if self.obey(term).is_some() => text[term.start.offset..term.end].to_owned(),
                Ok(Some(term)) => show(self, term),
                Err(error) => Diagnostic::syntax_error(&error, &self.name).render(&text, false),
            };
            transcript += "\n\n";
        }
    }

    fn obey(&mut self, ReadTerm { tree, root, .. }: &ReadTerm) -> Option<()> {
        let name = |node| tree.callable(node).map(|(name, _)| name);
        let text = |node| name(node).map(|name| self.atoms.text(name));
        match (text(*root)?, tree.args(*root)) {
            ("dialect", [_]) => {
                self.options.dialect = Dialect::Swi;
                self.options.double_quotes = Quotes::String;
                self.operators.add_swi(&self.atoms);
            }
            ("double_quotes", &[value]) => self.options.double_quotes = Quotes::from_text(text(value)?)?,
            ("op", &[priority, specifier, operator]) => {
                let Node::Int(priority) = *tree.node(priority) else { return None };
                let specifier = Specifier::from_text(text(specifier)?)?;
                self.operators.define(priority as u16, specifier, name(operator)?).ok()?;
            }
            _ => return None,
        }
        Some(())
    }

    fn write(&self, mut term: &ReadTerm, node: NodeId, options: WriteOptions) -> String {
        let mut text = String::new();
        write_term(&mut text, &mut term, node, &self.atoms, &self.operators, &options).expect("written");
        text
    }

    fn beside(&self, term: &ReadTerm, result: &str) -> String {
        format!("{}\n    {result}", &self.text[term.start.offset..term.end])
    }
}

fn check_folder(folder: &str, show: fn(&Case, &mut ReadTerm) -> String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let paths = fs::read_dir(folder).expect("the folder").map(|entry| entry.expect("an entry").path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "pl")).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let atoms = Atoms::new();
        let mut case = Case {
            text: fs::read_to_string(&path).expect("the case"),
            name: path.file_name().expect("a name").to_string_lossy().into_owned(),
            operators: Operators::standard(&atoms),
            atoms,
            options: ReadOptions::default(),
        };
        let actual = format!("{}\n", case.transcript(show).trim_end());
        let snapshot = path.with_extension("out");
        if std::env::var_os("UPDATE_EXPECT").is_some() {
            fs::write(&snapshot, &actual).expect("the snapshot is written");
        }
        let expected = fs::read_to_string(&snapshot).unwrap_or_default();
        assert!(
            actual == expected,
            "{} differs; UPDATE_EXPECT=1 accepts this:\n{actual}",
            snapshot.display()
        );
    }
}

#[test]
fn text_reads_as_the_right_term() {
    check_folder("read", |case, term| {
        let options = WriteOptions { keep_lists: true, ..WriteOptions::CANONICAL };
        case.beside(term, &case.write(term, term.root, options))
    });
}

#[test]
fn terms_are_written_as_iso_asks() {
    check_folder("write", |case, term| case.beside(term, &case.write(term, term.root, WriteOptions::WRITEQ)));
}

#[test]
fn grammar_rules_become_clauses() {
    check_folder("dcg", |case, term| {
        let translated = dcg::translate_rule(&mut term.tree, term.root);
        let show = |node| writeq(&term.tree, node, &case.atoms, &case.operators);
        case.beside(
            term,
            &translated.map_or_else(|error| format!("{error}: {}", show(error.culprit())), show),
        )
    });
}

#[test]
fn mistakes_are_explained_and_reading_goes_on() {
    check_folder("errors", |case, term| match Diagnostic::singletons(term, &case.name) {
        Some(warning) => warning.render(&case.text, false),
        None => format!("read: {}", case.write(term, term.root, WriteOptions::WRITEQ)),
    });
}
