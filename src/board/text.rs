//! What comes from a board, as text for people.

use hornlift_board::Term;
use hornlift_frontend::{Atoms, Operators, Tree, WriteOptions, chars, write_term};

/// A longer term stays canonical, the only form in which one of any size can be told again.
const MAX_READABLE_BYTES: usize = 64 << 10;

/// Writes terms on one line, with the standard operators.
pub struct Printer {
    atoms: Atoms,
    operators: Operators,
}

impl Printer {
    pub fn new() -> Printer {
        let atoms = Atoms::new();
        Printer { operators: Operators::standard(&atoms), atoms }
    }

    pub fn readable(&self, term: &Term) -> String {
        if term.text().len() > MAX_READABLE_BYTES {
            return term.to_string();
        }
        let (mut tree, mut text) = (Tree::new(), String::new());
        let root = term.to_tree(&mut tree, &self.atoms);
        let options = WriteOptions { quoted: true, ..WriteOptions::PLAIN };
        _ = write_term(&mut text, &mut &tree, root, &self.atoms, &self.operators, &options);
        text
    }
}

/// Another client's text must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || (c != ' ' && chars::is_invisible(c)), "?")
}
