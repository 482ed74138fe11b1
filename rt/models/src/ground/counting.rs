//! Bounds on a number of true literals, as normal rules.
//!
//! The rules form circuits of "and" and "or" gates with no negation. So one translation serves the stable,
//! the supported and the well-founded reading, and a lower bound in a positive loop gives support as it should.

use super::program::Literal;
use super::store::Store;
use crate::syntax::{Comparison, Sign};
use crate::{Fault, Symbol};

/// "At most one" forbids each pair of up to this many literals. More are taken in groups.
const MAX_PAIRWISE: usize = 12;
const GROUP: usize = 4;

/// A number of true literals that a count is compared with. Every term but an integer is beyond all counts.
pub fn threshold(bound: Symbol) -> i64 {
    bound.as_integer().unwrap_or(if bound == Symbol::INFIMUM { -1 } else { i64::MAX - 1 })
}

impl Store<'_> {
    fn gate<'b>(&mut self, bodies: impl Iterator<Item = &'b [Literal]>) -> Literal {
        let atom = self.new_atom(Symbol::UNBOUND);
        bodies.for_each(|body| self.add_rule(Some(atom), false, body));
        Literal::positive(atom)
    }

    pub fn all(&mut self, mut literals: Vec<Literal>) -> Literal {
        literals.retain(|&literal| literal != Literal::TRUE);
        match literals[..] {
            _ if literals.contains(&Literal::FALSE) => Literal::FALSE,
            [] => Literal::TRUE,
            [only] => only,
            _ => self.gate(std::iter::once(&literals[..])),
        }
    }

    pub fn any(&mut self, mut literals: Vec<Literal>) -> Literal {
        literals.retain(|&literal| literal != Literal::FALSE);
        match literals[..] {
            _ if literals.contains(&Literal::TRUE) => Literal::TRUE,
            [] => Literal::FALSE,
            [only] => only,
            _ => self.gate(literals.chunks(1)),
        }
    }

    pub fn not(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() || literal == Literal::FALSE {
            return literal.flipped();
        }
        let alias = self.aliases.get(&literal).copied().unwrap_or_else(|| self.gate([literal].chunks(1)));
        self.aliases.insert(literal, alias);
        alias.flipped()
    }

    pub fn signed(&mut self, sign: Sign, literal: Literal) -> Literal {
        (0..sign as usize).fold(literal, |literal, _| self.not(literal))
    }

    /// Whether the number of true literals passes every guard.
    pub fn count(
        &mut self,
        mut literals: Vec<Literal>,
        guards: &[(Comparison, i64)],
    ) -> Result<Literal, Fault> {
        let certain = literals.iter().filter(|&&literal| literal == Literal::TRUE).count() as i64;
        literals.retain(|&literal| literal.atom() != 0);
        let thresholds = guards.iter().flat_map(|&(comparison, bound)| match comparison {
            Comparison::Less | Comparison::AtLeast => [bound, bound],
            Comparison::Greater | Comparison::AtMost => [bound + 1, bound + 1],
            Comparison::Equal | Comparison::Unequal => [bound, bound + 1],
        });
        let size = literals.len() as i64;
        let wanted = thresholds.map(|least| least - certain).filter(|least| (2..size).contains(least)).max();
        let sorted = wanted.map_or(Ok(Vec::new()), |wanted| self.circuit(&literals, wanted as usize))?;
        let at_least = |store: &mut Store, bound: i64| match bound - certain {
            ..=0 => Ok(Literal::TRUE),
            least if least > size => Ok(Literal::FALSE),
            1 => store.circuit(&literals, 1).map(|outputs| outputs[0]),
            least if least == size => Ok(store.all(literals.clone())),
            least => Ok(sorted[least as usize - 1]),
        };
        let mut parts = Vec::new();
        for &(comparison, bound) in guards {
            let below = |store: &mut Store, bound| at_least(store, bound).map(|reached| store.not(reached));
            match comparison {
                Comparison::AtLeast => parts.push(at_least(self, bound)?),
                Comparison::Greater => parts.push(at_least(self, bound + 1)?),
                Comparison::Less => parts.push(below(self, bound)?),
                Comparison::AtMost => parts.push(below(self, bound + 1)?),
                Comparison::Equal => parts.extend([at_least(self, bound)?, below(self, bound + 1)?]),
                Comparison::Unequal => {
                    let sides = vec![below(self, bound)?, at_least(self, bound + 1)?];
                    parts.push(self.any(sides));
                }
            }
        }
        Ok(self.all(parts))
    }

    /// For each number from 1 to `wanted`, whether at least so many literals are true.
    fn circuit(&mut self, literals: &[Literal], wanted: usize) -> Result<Vec<Literal>, Fault> {
        let key = (wanted, literals.to_vec());
        if let Some(outputs) = self.circuits.get(&key) {
            return Ok(outputs.clone());
        }
        let outputs = if wanted == 1 { vec![self.any(key.1.clone())] } else { self.sort(literals, wanted)? };
        self.circuits.insert(key, outputs.clone());
        Ok(outputs)
    }

    /// The first outputs of Batcher's sorting network. The depth of recursion is a logarithm.
    fn sort(&mut self, literals: &[Literal], wanted: usize) -> Result<Vec<Literal>, Fault> {
        if literals.len() <= 1 {
            return Ok(literals.to_vec());
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let (left, right) = (self.sort(left, wanted)?, self.sort(right, wanted)?);
        self.merge(&left, &right, wanted)
    }

    fn merge(&mut self, left: &[Literal], right: &[Literal], wanted: usize) -> Result<Vec<Literal>, Fault> {
        self.tick()?;
        let (left, right) = (&left[..left.len().min(wanted)], &right[..right.len().min(wanted)]);
        let (mut merged, firsts, seconds) = match (left, right) {
            ([], only) | (only, []) => return Ok(only.to_vec()),
            ([_], [_]) => (Vec::new(), left.to_vec(), right.to_vec()),
            _ => {
                let part =
                    |side: &[Literal], start| side.iter().copied().skip(start).step_by(2).collect::<Vec<_>>();
                let mut even = self.merge(&part(left, 0), &part(right, 0), wanted / 2 + 1)?;
                (vec![even.remove(0)], even, self.merge(&part(left, 1), &part(right, 1), wanted / 2)?)
            }
        };
        for position in 0..firsts.len().max(seconds.len()) {
            let pair: Vec<Literal> =
                firsts.get(position).into_iter().chain(seconds.get(position)).copied().collect();
            merged.push(self.any(pair.clone()));
            if pair.len() == 2 && merged.len() < wanted {
                merged.push(self.all(pair));
            }
        }
        merged.truncate(wanted);
        Ok(merged)
    }

    /// Adds constraints against any two of the literals being true.
    pub fn forbid_two(&mut self, mut literals: Vec<Literal>) -> Result<(), Fault> {
        while literals.len() > MAX_PAIRWISE {
            let mut groups = Vec::new();
            for group in literals.chunks(GROUP) {
                self.forbid_pairs(group)?;
                groups.push(self.any(group.to_vec()));
            }
            literals = groups;
        }
        self.forbid_pairs(&literals)
    }

    fn forbid_pairs(&mut self, literals: &[Literal]) -> Result<(), Fault> {
        for (position, &one) in literals.iter().enumerate() {
            literals[..position].iter().for_each(|&other| self.add_rule(None, false, &[other, one]));
        }
        self.tick()
    }
}
