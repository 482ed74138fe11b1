//! Terms as boards hold them: canonical text, in which equal terms are equal bytes.
//!
//! Text needs no atom table, so a server that lives for months keeps nothing of the terms that have
//! left it. `write` makes the text and `check` recognises it. `tokens` takes it apart: for `read` to
//! build trees, for `outline` to find index keys, and for `unify`.

mod check;
mod outline;
mod read;
mod tokens;
mod unify;
mod write;

use std::fmt;
use std::sync::Arc;

use hornlift_frontend::{Atoms, NodeId, TermView, Tree};

use crate::{Error, ErrorKind, Result};
pub(crate) use outline::Outline;
pub(crate) use read::Parser;
pub(crate) use unify::{Cells, Fit, Unifier};

/// The most bytes in a term's canonical text.
pub const MAX_TERM_BYTES: usize = 16 << 20;

/// The deepest nesting of brackets in a term. A list's length does not count.
pub const MAX_DEPTH: usize = 100_000;

/// The most bytes in a text that is not canonical, and so needs the whole reader.
const MAX_FREE_TEXT: usize = 1 << 20;

/// The most bytes in a rational number. Checking that it is in lowest terms takes quadratic time.
const MAX_RATIONAL: usize = 100_000;

/// `'$constrained'(Term, Constraints)` is a term with constraints on its variables. A board matches
/// on `Term` alone, and gives back the whole. It never looks into `Constraints`.
pub const CONSTRAINED: &str = "$constrained";

/// A finite term within the limits. Two are equal if they are variants.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(Arc<str>);

impl Term {
    /// Reads Prolog text with the standard operators. Double quotes make a string.
    pub fn parse(text: &str) -> Result<Term> {
        Parser::default().parse(text)
    }

    /// Copies a term out of any store, such as a machine's heap or a `&Tree`. Variables are the same
    /// if the view gives them the same name. A cyclic term is refused for passing a limit.
    pub fn from_view<V: TermView>(view: &mut V, term: V::Term, atoms: &Atoms) -> Result<Term> {
        write::canonical(view, term, atoms).map(|text| Term(text.into()))
    }

    /// Adds the term to a tree. Its variables are numbered after those already there.
    pub fn to_tree(&self, tree: &mut Tree, atoms: &Atoms) -> NodeId {
        read::build(&self.0, tree, atoms)
    }

    /// The pattern that matches everything.
    pub fn any() -> Term {
        Term("_0".into())
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    /// Refuses a variable, as a board would.
    pub fn tellable(self) -> Result<Term> {
        Outline::of_entry(&self)?;
        Ok(self)
    }

    /// Whether the term is a [`CONSTRAINED`] pair.
    pub fn has_constraints(&self) -> bool {
        Outline::constrained_part(&self.0).is_some()
    }
}

fn too_large() -> Error {
    Error::new(ErrorKind::Limit, format!("the term's text is longer than {MAX_TERM_BYTES} bytes"))
}

fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, format!("the term is nested more than {MAX_DEPTH} deep"))
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
