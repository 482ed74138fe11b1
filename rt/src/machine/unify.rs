//! Unification. It ends on cyclic terms, and recurses only to a small fixed depth.

use smallvec::SmallVec;

use super::Machine;
use crate::exception::{Exception, Outcome};
use crate::flags::OccursCheck;
use crate::term::{Term, View, Visits, tag};

/// These bound the work that shared subterms can cause before a walk notices them.
const SHALLOW_DEPTH: u32 = 4;
const SHALLOW_ARITY: usize = 8;

/// Whether two runs of cells hold different atoms or small integers in the same place. Looking for
/// that first takes no branches, and spares most failures their bindings.
#[inline(always)]
fn clash(left: u64, right: u64, count: usize) -> bool {
    (0..8 * count as u64).step_by(8).fold(false, |found, offset| {
        let (a, b) = (Term::load(left + offset).word(), Term::load(right + offset).word());
        found | ((a & b & tag::ATOM == tag::ATOM) & (a != b))
    })
}

/// Two terms walked in step: the runs of arguments that are still to be compared.
#[derive(Default)]
pub(super) struct PairWalk {
    left: u64,
    right: u64,
    count: usize,
    outer: SmallVec<[(u64, u64, usize); 12]>,
    visits: Visits,
}

impl PairWalk {
    /// Schedules the arguments of two compounds, unless that pair was met before.
    #[inline(always)]
    pub(super) fn descend(&mut self, left: u64, right: u64, count: usize) {
        if self.visits.repeats_pair(left, right) {
            return;
        }
        if self.count > 0 {
            self.outer.push((self.left, self.right, self.count));
        }
        (self.left, self.right, self.count) = (left, right, count);
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<(Term, Term)> {
        if self.count == 0 {
            (self.left, self.right, self.count) = self.outer.pop()?;
        }
        let pair = (Term::load(self.left), Term::load(self.right));
        (self.left, self.right, self.count) = (self.left + 8, self.right + 8, self.count - 1);
        Some(pair)
    }
}

impl Machine {
    /// Unifies as `=/2` does, under the `occurs_check` flag. After a failure, some bindings may
    /// remain until backtracking.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> Outcome {
        match self.flags.occurs_check {
            OccursCheck::False => Ok(self.unify_rational(left, right)),
            OccursCheck::True => Ok(self.unify_with_occurs_check(left, right)),
            OccursCheck::Error => {
                let mut cycle = None;
                let unified = self.unify_where(left, right, |var, term| {
                    cycle = term.contains_variable(var).then_some([var, term]);
                    cycle.is_none()
                });
                let Some(pair) = cycle else { return Ok(unified) };
                let formal = self.structure("occurs_check", &pair);
                let context = self.variable();
                let ball = self.structure("error", &[formal, context]);
                Err(Exception::ball(self.record(ball)))
            }
        }
    }

    /// Unifies without an occurs check, whatever the flag says.
    #[inline]
    pub fn unify_rational(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (left.deref(), right.deref());
        match (left.tag(), right.tag()) {
            _ if left == right => true,
            (tag::REF, _) | (_, tag::REF) => {
                self.bind_either(left, right);
                true
            }
            (tag::ATOM | tag::INT, _) => false,
            _ => self.unify_nested(left, right, SHALLOW_DEPTH),
        }
    }

    /// Unifies two different terms that are not variables. Most are small, and for them recursion
    /// is quicker than setting up a walk, to which whatever lies deeper is left.
    #[inline(always)]
    fn unify_shallow(&mut self, mut left: Term, mut right: Term, mut depth: u32) -> bool {
        loop {
            let (first, count) = match (left.tag(), right.tag()) {
                (tag::LIST, tag::LIST) => (0, 2),
                (tag::STRUCT, tag::STRUCT) if left.header() == right.header() => (8, left.header().arity()),
                (tag::BOX, tag::BOX) => return left.same_box(right),
                _ => return false,
            };
            if depth == 0 || count > SHALLOW_ARITY {
                return self.unify_where(left, right, |_, _| true);
            }
            depth -= 1;
            let (mut a, mut b) = (left.address() + first, right.address() + first);
            if count > 2 && clash(a, b, count) {
                return false;
            }
            for remaining in (0..count).rev() {
                (left, right) = (Term::load(a), Term::load(b));
                // Most variables live in the cell itself, where one without attributes is told at a glance.
                let (is_here, is_there) = (left.word() == a, right.word() == b);
                if (is_here | (left.tag() != tag::REF))
                    & (is_there | (right.tag() != tag::REF))
                    & (is_here | is_there)
                    && a != b
                {
                    let binds_left = is_here & (!is_there | (a > b));
                    let (cell, value) = std::hint::select_unpredictable(binds_left, (a, right), (b, left));
                    self.bind_plain(cell, value);
                    right = left;
                } else {
                    (left, right) = (left.deref(), right.deref());
                }
                (a, b) = (a + 8, b + 8);
                if left == right {
                } else if left.tag() == tag::REF || right.tag() == tag::REF {
                    self.bind_either(left, right);
                } else if !left.is_pointer() {
                    return false;
                } else if remaining == 0 {
                    break;
                } else if !self.unify_nested(left, right, depth) {
                    return false;
                }
                if remaining == 0 {
                    return true;
                }
            }
        }
    }

    #[inline(never)]
    fn unify_nested(&mut self, left: Term, right: Term, depth: u32) -> bool {
        self.unify_shallow(left, right, depth)
    }

    /// As [`Machine::unify_rational`], with the outermost compounds compared in the caller's own code.
    #[inline(always)]
    pub(crate) fn unify_in_place(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (left.deref(), right.deref());
        if left == right {
            true
        } else if left.tag() == tag::REF || right.tag() == tag::REF {
            self.bind_either(left, right);
            true
        } else {
            self.unify_shallow(left, right, SHALLOW_DEPTH)
        }
    }

    pub fn unify_with_occurs_check(&mut self, left: Term, right: Term) -> bool {
        self.unify_where(left, right, |var, term| !term.contains_variable(var))
    }

    /// `may_bind` is asked before a variable is bound to a term that is not one.
    #[inline(never)]
    fn unify_where(&mut self, left: Term, right: Term, mut may_bind: impl FnMut(Term, Term) -> bool) -> bool {
        let mut walk = PairWalk::default();
        let mut pair = Some((left, right));
        while let Some((left, right)) = pair {
            let (left, right) = (left.deref(), right.deref());
            match (left.tag(), right.tag()) {
                _ if left == right => {}
                (tag::REF, tag::REF) => self.bind_either(left, right),
                (tag::REF, _) if may_bind(left, right) => self.bind(left, right),
                (_, tag::REF) if left.tag() != tag::REF && may_bind(right, left) => self.bind(right, left),
                (tag::LIST, tag::LIST) => walk.descend(left.address(), right.address(), 2),
                (tag::STRUCT, tag::STRUCT) if left.header() == right.header() => {
                    walk.descend(left.address() + 8, right.address() + 8, left.header().arity());
                }
                (tag::BOX, tag::BOX) if left.same_box(right) => {}
                _ => return false,
            }
            pair = walk.next();
        }
        true
    }

    /// Binds one of two different terms, at least one of them a variable. Of two variables it
    /// binds the one without attributes, or else the younger.
    #[inline(always)]
    fn bind_either(&mut self, left: Term, right: Term) {
        let rank = |var: Term| (Term::load(var.word()) == var, var.word());
        if right.tag() != tag::REF || (left.tag() == tag::REF && rank(left) > rank(right)) {
            self.bind(left, right);
        } else {
            self.bind(right, left);
        }
    }
}

impl Term {
    /// The unbound variables, depth first and left to right. One may come more than once.
    pub fn variable_occurrences(self) -> impl Iterator<Item = Term> {
        let mut walk = PairWalk::default();
        let mut first = Some(self);
        std::iter::from_fn(move || {
            loop {
                match first.take().or_else(|| Some(walk.next()?.0))?.view() {
                    View::Var(var) => return Some(var),
                    View::Compound(compound) => {
                        walk.descend(compound.cell(0), compound.cell(0), compound.arity)
                    }
                    _ => {}
                }
            }
        })
    }

    fn contains_variable(self, var: Term) -> bool {
        self.contains_within(var, SHALLOW_DEPTH)
    }

    fn contains_within(self, var: Term, depth: u32) -> bool {
        match self.view() {
            View::Var(found) => found == var,
            View::Compound(compound) if depth > 0 && compound.arity <= SHALLOW_ARITY => {
                compound.args().any(|arg| arg.contains_within(var, depth - 1))
            }
            View::Compound(_) => self.variable_occurrences().any(|found| found == var),
            _ => false,
        }
    }
}
