//! The standard order of terms (ISO 7.2): variables, numbers, strings, atoms, compounds.

use std::cmp::Ordering;

use super::Machine;
use super::unify::PairWalk;
use crate::term::{Term, View, tag};

const SHALLOW_COMPOUNDS: u32 = 64;

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Float(_) => 1,
        View::Int(_) | View::Big(_) | View::Rational(_) => 2,
        View::String(_) => 3,
        View::Atom(_) => 4,
        View::Compound(_) => 5,
    }
}

impl Machine {
    #[inline]
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        let (left, right) = (left.deref(), right.deref());
        if left.tag() == tag::INT && right.tag() == tag::INT {
            return (left.word() as i64).cmp(&(right.word() as i64));
        }
        self.compare_shallow(left, right, &mut { SHALLOW_COMPOUNDS })
    }

    /// Most terms are small, and for them recursion is quicker than setting up a walk, to which
    /// whatever lies past `budget` compounds is left. The terms are dereferenced.
    fn compare_shallow(&self, mut left: Term, mut right: Term, budget: &mut u32) -> Ordering {
        loop {
            let (first, count) = match (left.tag(), right.tag()) {
                _ if left == right => return Ordering::Equal,
                (tag::INT, tag::INT) => return (left.word() as i64).cmp(&(right.word() as i64)),
                (tag::ATOM, tag::ATOM) if let (Some(a), Some(b)) = (left.as_atom(), right.as_atom()) => {
                    return self.name(a).cmp(self.name(b));
                }
                (tag::LIST, tag::LIST) if *budget > 0 => (0, 2),
                (tag::STRUCT, tag::STRUCT) if *budget > 0 && left.header() == right.header() => {
                    (8, left.header().arity() as u64)
                }
                _ => return self.compare_general(left, right),
            };
            *budget -= 1;
            let (a, b) = (left.address() + first, right.address() + first);
            let pair = |index: u64| (Term::load(a + 8 * index).deref(), Term::load(b + 8 * index).deref());
            for (left, right) in (0..count - 1).map(pair).filter(|(left, right)| left != right) {
                let order = self.compare_shallow(left, right, budget);
                if order.is_ne() {
                    return order;
                }
            }
            (left, right) = pair(count - 1);
        }
    }

    #[inline(never)]
    fn compare_general(&self, left: Term, right: Term) -> Ordering {
        let mut walk = PairWalk::default();
        let mut pair = Some((left, right));
        while let Some((left, right)) = pair {
            let (left, right) = (left.deref(), right.deref());
            let order = match (left.view(), right.view()) {
                _ if left == right => Ordering::Equal,
                (View::Int(a), View::Int(b)) => a.cmp(&b),
                (View::Atom(a), View::Atom(b)) => self.name(a).cmp(self.name(b)),
                (View::Compound(a), View::Compound(b)) if a.is(b.name, b.arity) => {
                    walk.descend(a.cell(0), b.cell(0), a.arity);
                    Ordering::Equal
                }
                (View::Compound(a), View::Compound(b)) => {
                    a.arity.cmp(&b.arity).then_with(|| self.name(a.name).cmp(self.name(b.name)))
                }
                (View::Var(a), View::Var(b)) => a.word().cmp(&b.word()),
                (View::Float(a), View::Float(b)) => a.total_cmp(&b),
                (View::String(a), View::String(b)) => a.cmp(b),
                (a, b) => self.compare_unlike(left, right, rank(a).cmp(&rank(b))),
            };
            if order.is_ne() {
                return order;
            }
            pair = walk.next();
        }
        Ordering::Equal
    }

    /// ISO puts every float before every integer. Where the flag says so, numbers go by value first.
    fn compare_unlike(&self, left: Term, right: Term, by_rank: Ordering) -> Ordering {
        if by_rank.is_ne() && !self.flags.order_numbers_by_value {
            return by_rank;
        }
        let by_value = left.number().zip(right.number()).and_then(|(a, b)| a.compare(&b));
        by_value.unwrap_or(Ordering::Equal).then(by_rank)
    }
}
