//! A ground program: facts, normal rules, choices of one atom, and constraints.

use crate::graph::Lists;
use crate::{Message, Symbol, Symbols};

/// A position among a program's atoms. Atom 0 is a fact with no name.
pub type Atom = u32;

/// An atom, or `not` and an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(pub(crate) u32);

impl Literal {
    pub const TRUE: Literal = Literal(0);
    pub const FALSE: Literal = Literal(1);

    #[inline]
    pub fn positive(atom: Atom) -> Literal {
        Literal(atom << 1)
    }

    #[inline]
    pub fn atom(self) -> Atom {
        self.0 >> 1
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The classical opposite. In a body, that of `not a` is not `a`, which would need support.
    #[inline]
    pub fn flipped(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
pub struct Rule {
    /// A constraint has none.
    pub head: Option<Atom>,
    /// Whether the head only may be true.
    pub is_choice: bool,
    /// The position of the written rule that it comes from.
    pub source: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct AtomEntry {
    /// [`Symbol::UNBOUND`] if the grounder has made it up.
    pub symbol: Symbol,
    /// Its position in its relation, once some rule may derive it.
    pub position: u32,
    pub is_fact: bool,
}

impl AtomEntry {
    pub const UNDERIVED: u32 = u32::MAX;
}

#[derive(Default)]
pub struct Program {
    pub symbols: Symbols,
    pub rules: Vec<Rule>,
    pub warnings: Vec<Message>,
    /// Whether some rule has infinitely many instances that matter, and only some are here.
    pub is_partial: bool,
    pub(crate) atoms: Vec<AtomEntry>,
    pub(crate) literals: Vec<Literal>,
    /// What a model shows if it has the atom, in the order of showing.
    pub(crate) output: Vec<(Symbol, Atom)>,
}

impl Program {
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// `None` for an atom that the grounder has made up.
    pub fn symbol(&self, atom: Atom) -> Option<Symbol> {
        let symbol = Some(self.atoms[atom as usize].symbol).filter(|&symbol| symbol != Symbol::UNBOUND)?;
        let (signature, _) = self.symbols.as_function(symbol)?;
        (!super::rules::is_internal(self.symbols.text(signature.name))).then_some(symbol)
    }

    /// A fact is true without a rule.
    pub fn is_fact(&self, atom: Atom) -> bool {
        self.atoms[atom as usize].is_fact
    }

    #[inline]
    pub fn body(&self, rule: &Rule) -> &[Literal] {
        &self.literals[rule.start as usize..rule.end as usize]
    }

    /// What a model shows, in order and each once.
    pub fn shown(&self, holds: impl Fn(Atom) -> bool) -> impl Iterator<Item = Symbol> {
        let groups = self.output.chunk_by(|one, other| one.0 == other.0);
        groups.filter(move |group| group.iter().any(|&(_, atom)| holds(atom))).map(|group| group[0].0)
    }

    /// The terms with spaces between.
    pub fn text(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        let mut text = String::new();
        for symbol in symbols {
            self.symbols.write(&mut text, symbol);
            text.push(' ');
        }
        text.pop();
        text
    }

    pub(crate) fn numbered_rules(&self) -> impl Iterator<Item = (u32, &Rule)> + Clone {
        (0..).zip(&self.rules)
    }

    /// For each atom, the rules that have it as their head.
    pub(crate) fn definitions(&self) -> Lists {
        let pairs = self.numbered_rules().filter_map(|(number, rule)| Some((rule.head?, number)));
        Lists::new(self.atoms.len(), pairs)
    }

    /// For each literal, the rules that have it in their body, as often as they do.
    pub(crate) fn uses(&self) -> Lists {
        let pairs = self
            .numbered_rules()
            .flat_map(|(number, rule)| self.body(rule).iter().map(move |literal| (literal.0, number)));
        Lists::new(2 * self.atoms.len(), pairs)
    }
}
