//! A random term, written under random operators, reads back as itself. Seeds are fixed.

use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;
use hornlift_frontend::{
    Atom, Atoms, Dialect, Node, NodeId, Operators, Quotes, ReadOptions, Specifier, Tree, WriteOptions,
    format_float, parse_number, parse_term, write_term,
};

const NAMES: &[&str] = &[
    "a", "e", "r1", "x1", "b", "Inf", "A", "_", "", " ", "a b", "'", "\\", "\n", "é", "∀", "-", "+", "*",
    "/", "/*", "^", "=", ":-", "\\+", ",", "|", ";", "!", ".", "..", "[]", "{}", "mod", "table", "xor", ":",
    "0", "$VAR", "%",
];

struct Generator<'a> {
    rng: Rng,
    atoms: &'a Atoms,
    /// Few names, so that they meet each other often.
    names: Vec<Atom>,
    tree: Tree,
}

impl Generator<'_> {
    fn name(&mut self) -> Atom {
        self.names[self.rng.usize(..self.names.len())]
    }

    fn text(&mut self) -> String {
        let rng = &mut self.rng;
        (0..rng.usize(..4)).map(|_| if rng.bool() { rng.char(..'\u{100}') } else { rng.char(..) }).collect()
    }

    fn operators(&mut self) -> Operators {
        let mut operators = Operators::standard(self.atoms);
        for _ in 0..self.rng.usize(..8) {
            let priority = [0, 1, 200, 200, 200, 700, 999, 1000, 1105, 1200][self.rng.usize(..10)];
            let specifier = Specifier::ALL[self.rng.usize(..7)];
            // A refused definition just leaves the table as it was.
            let _ = operators.define(priority, specifier, self.name());
        }
        operators
    }

    fn term(&mut self, depth: u32) -> NodeId {
        if depth > 0 && self.rng.u8(..4) > 0 {
            let arity = [1, 1, 2, 2, 2, 3][self.rng.usize(..6)];
            let args: Vec<NodeId> = (0..arity).map(|_| self.term(depth - 1)).collect();
            let name = self.name();
            return self.tree.compound(name, &args);
        }
        let leaf = match self.rng.u8(..14) {
            // The reader numbers variables from left to right, as they are made here.
            0 => Node::Var(self.rng.u32(..=self.tree.variable_count())),
            1..=3 => Node::Int(self.rng.i64(-2..3)),
            4 => Node::Int([i64::MIN, i64::MAX][self.rng.usize(..2)]),
            5 => Node::Big(Box::new(IBig::from(self.rng.i8(..) | 1) << 64)),
            6 => Node::Rational(Box::new(RBig::from_parts((self.rng.i8(..) | 1).into(), 4u8.into()))),
            7 => Node::Float([0.0, -0.0, 1.5, -1e100][self.rng.usize(..4)]),
            8 => Node::String(Box::new(self.text())),
            9 => Node::Atom(self.atoms.intern(&self.text())),
            _ => Node::Atom(self.name()),
        };
        self.tree.leaf(leaf)
    }
}

/// The nodes in prefix order, which determine the term.
fn flatten(tree: &Tree, root: NodeId) -> Vec<String> {
    let describe = |id| match tree.node(id) {
        Node::Compound { name, arity, .. } => format!("{name:?}/{arity}"),
        leaf => format!("{leaf:?}"),
    };
    tree.subterms(root).map(describe).collect()
}

#[test]
fn written_terms_read_back() {
    let atoms = Atoms::new();
    for seed in 0..20_000 {
        let mut rng = Rng::with_seed(seed);
        let names = (0..5).map(|_| atoms.intern(NAMES[rng.usize(..NAMES.len())])).collect();
        let (ignore_ops, spacing) = (rng.u8(..8) == 0, rng.bool());
        let mut generator = Generator { rng, atoms: &atoms, names, tree: Tree::new() };
        let (operators, root) = (generator.operators(), generator.term(seed as u32 % 4 + 1));

        let style = WriteOptions { quoted: true, ignore_ops, spacing, ..WriteOptions::PLAIN };
        let mut text = String::new();
        write_term(&mut text, &mut &generator.tree, root, &atoms, &operators, &style).unwrap();
        for dialect in [Dialect::Iso, Dialect::Swi] {
            let options = ReadOptions { double_quotes: Quotes::String, dialect, ..ReadOptions::default() };
            let read = parse_term(&text, &atoms, &operators, &options);
            let read = read.unwrap_or_else(|error| panic!("seed {seed}, {dialect:?}: {text}\n{error}"));
            let same = flatten(&read.tree, read.root) == flatten(&generator.tree, root);
            assert!(same, "seed {seed}, {dialect:?}: {text} reads as another term");
        }
    }
}

#[test]
fn floats_read_back_bit_for_bit() {
    let mut rng = Rng::with_seed(1);
    for value in (0..20_000).map(|_| f64::from_bits(rng.u64(..))).filter(|value| value.is_finite()) {
        let text = format_float(value);
        assert!(
            matches!(parse_number(&text), Ok(Node::Float(read)) if read.to_bits() == value.to_bits()),
            "{text}"
        );
    }
}
