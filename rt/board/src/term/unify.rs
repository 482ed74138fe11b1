//! Whether a pattern unifies with an entry.
//!
//! Compounds that are found equal are linked as variables are. So the work is close to linear
//! however much the bindings share, and ends when they make cycles.

use smallvec::SmallVec;

use super::Term;
use super::tokens::{Token, Tokens, variable};

/// A subterm. Cells are in prefix order, so a compound's first argument is the cell after it.
#[derive(Clone, Copy)]
struct Cell {
    /// Where the name is in the text. A list cell and the `[]` that ends a list have an empty one.
    /// For a variable, `start` is the cell of its first occurrence.
    start: u32,
    end: u32,
    /// Or `VARIABLE`.
    arity: u32,
    /// The next argument of the same compound.
    sibling: u32,
}

const VARIABLE: u32 = u32::MAX;
const UNLINKED: u32 = u32::MAX;

/// A term taken apart for unification.
#[derive(Default)]
pub(crate) struct Cells(Vec<Cell>);

impl Cells {
    pub fn of(term: &Term) -> Cells {
        let mut cells = Cells(Vec::with_capacity(8));
        cells.fill(term.text());
        cells
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<Cell>()
    }

    /// Whether this matches every term of its outline: the arguments are different variables, but
    /// for the first if the outline has that.
    pub fn is_most_general(&self, has_ground_first: bool) -> bool {
        let cells = &self.0;
        let start = match cells.get(1) {
            Some(first) if has_ground_first && first.sibling == 0 => cells.len(),
            Some(first) if has_ground_first => first.sibling as usize,
            _ => 1,
        };
        (start..cells.len()).all(|at| cells[at].arity == VARIABLE && cells[at].start as usize == at)
    }

    fn fill(&mut self, text: &str) {
        self.0.clear();
        // For each open bracket, its compound and the last argument so far.
        let mut open = SmallVec::<[(u32, u32); 8]>::new();
        let mut variables = SmallVec::<[u32; 8]>::new();
        let mut tokens = Tokens::new(text);
        loop {
            let start = tokens.at as u32;
            let Some(token) = tokens.next() else { return };
            let in_list = |cells: &Cells, open: &[(u32, u32)]| {
                open.last().is_some_and(|&(compound, _)| cells.0[compound as usize].end == 0)
            };
            match token {
                Token::Leaf("[]") => _ = self.push(&mut open, 0, 0, 0),
                Token::Leaf(leaf) => match variable(leaf) {
                    Some(number) => {
                        if number as usize == variables.len() {
                            variables.push(self.0.len() as u32);
                        }
                        self.push(&mut open, variables[number as usize], 0, VARIABLE);
                    }
                    None => _ = self.push(&mut open, start, tokens.at as u32, 0),
                },
                Token::Functor(name) => {
                    let compound = self.push(&mut open, start, start + name.len() as u32, 0);
                    open.push((compound, 0));
                }
                Token::OpenList => {
                    let compound = self.push(&mut open, 0, 0, 0);
                    open.push((compound, 0));
                }
                Token::Comma if in_list(self, &open) => {
                    let compound = self.push(&mut open, 0, 0, 0);
                    open.pop();
                    open.push((compound, 0));
                }
                Token::Comma | Token::Bar => {}
                Token::Close => _ = open.pop(),
                Token::CloseList => {
                    if open.last().is_some_and(|&(compound, _)| self.0[compound as usize].arity == 1) {
                        self.push(&mut open, 0, 0, 0);
                    }
                    open.pop();
                }
            }
        }
    }

    /// Adds a cell as the next argument of the innermost open compound.
    #[inline]
    fn push(&mut self, open: &mut [(u32, u32)], start: u32, end: u32, arity: u32) -> u32 {
        let at = self.0.len() as u32;
        self.0.push(Cell { start, end, arity, sibling: 0 });
        if let Some((compound, last)) = open.last_mut() {
            self.0[*compound as usize].arity += 1;
            if *last != 0 {
                self.0[*last as usize].sibling = at;
            }
            *last = at;
        }
        at
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    No,
    /// It unifies, and has no constraints.
    Plain,
    /// It has constraints, and the pattern binds none of its variables.
    Untouched,
    /// It unifies, but its constraints may not hold afterwards.
    Doubtful,
}

impl Fit {
    /// Whether a client is given the entry, and if so whether it may be taken unseen.
    pub fn outcome(self, judge: bool) -> Option<bool> {
        match (self, judge) {
            (Fit::No, _) | (Fit::Doubtful, false) => None,
            (Fit::Plain, _) | (Fit::Untouched, false) => Some(true),
            (Fit::Untouched | Fit::Doubtful, true) => Some(false),
        }
    }
}

/// Memory that is kept from one unification to the next.
#[derive(Default)]
pub(crate) struct Unifier {
    entry: Cells,
    is_constrained: bool,
    /// The pattern's cells are numbered first, and then the entry's.
    links: Vec<u32>,
    linked: Vec<u32>,
    pending: Vec<(u32, u32)>,
}

impl Unifier {
    pub fn fit(&mut self, pattern: &Term, cells: &Cells, entry: &Term) -> Fit {
        if pattern.text() == "_0" {
            return if entry.has_constraints() { Fit::Untouched } else { Fit::Plain };
        }
        self.load(entry);
        self.fit_loaded(pattern, cells, entry)
    }

    /// Prepares to try several patterns on one entry.
    pub fn load(&mut self, entry: &Term) {
        self.entry.fill(entry.text());
        self.is_constrained = entry.has_constraints();
    }

    pub fn fit_loaded(&mut self, pattern: &Term, cells: &Cells, entry: &Term) -> Fit {
        let count = cells.0.len() + self.entry.0.len();
        if self.links.len() < count {
            self.links.resize(count, UNLINKED);
        }
        let binds_entry = self.unify(pattern.text(), &cells.0, entry.text());
        self.pending.clear();
        self.linked.drain(..).for_each(|at| self.links[at as usize] = UNLINKED);
        match binds_entry {
            None => Fit::No,
            Some(_) if !self.is_constrained => Fit::Plain,
            Some(false) => Fit::Untouched,
            Some(true) => Fit::Doubtful,
        }
    }

    /// Gives back the memory that a large term needed.
    pub fn shrink(&mut self) {
        if self.links.len().max(self.entry.0.capacity()) > 1 << 16 {
            *self = Unifier::default();
        }
    }

    /// `None` if they do not unify, and otherwise whether a variable of the entry was bound.
    fn unify(&mut self, pattern_text: &str, pattern: &[Cell], entry_text: &str) -> Option<bool> {
        let Unifier { entry, links, linked, pending, is_constrained } = self;
        let base = pattern.len() as u32;
        let look = |at: u32| match at.checked_sub(base) {
            None => (pattern[at as usize], 0, pattern_text),
            Some(own) => (entry.0[own as usize], base, entry_text),
        };
        let representative = |links: &mut [u32], at: u32| {
            let (cell, offset, _) = look(at);
            let mut at = if cell.arity == VARIABLE { cell.start + offset } else { at };
            while links[at as usize] != UNLINKED {
                let next = links[at as usize];
                if links[next as usize] != UNLINKED {
                    links[at as usize] = links[next as usize];
                }
                at = links[at as usize];
            }
            at
        };
        let mut binds_entry = false;
        pending.push((0, base + u32::from(*is_constrained)));
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (representative(links, a), representative(links, b));
            if a == b {
                continue;
            }
            // Of two variables, the pattern's is the one to bind.
            let (a, b) = (a.min(b), a.max(b));
            let ((x, x_offset, x_text), (y, y_offset, y_text)) = (look(a), look(b));
            let (from, to) = if x.arity != VARIABLE && y.arity == VARIABLE { (b, a) } else { (a, b) };
            if x.arity == VARIABLE || y.arity == VARIABLE {
                binds_entry |= from >= base;
            } else if x.arity != y.arity
                || x_text.as_bytes()[x.start as usize..x.end as usize]
                    != y_text.as_bytes()[y.start as usize..y.end as usize]
            {
                return None;
            } else {
                let (mut a, mut b) = (a + 1, b + 1);
                for _ in 0..x.arity {
                    pending.push((a, b));
                    (a, b) = (look(a).0.sibling + x_offset, look(b).0.sibling + y_offset);
                }
            }
            links[from as usize] = to;
            linked.push(from);
        }
        Some(binds_entry)
    }
}
