//! Adds one instance of a rule to the ground program, with the instances of its aggregates.

use super::counting::threshold;
use super::join::Join;
use super::plan::{Planner, Step};
use super::program::{Atom, Literal};
use super::rules::{Aggregate, Goal, Relation, Rule};
use super::store::Store;
use crate::syntax::Comparison;
use crate::{Fault, Symbol};

/// The size that is assumed at least for a relation that is still growing.
const GROWING_SIZE: usize = 1000;

/// For each aggregate of a rule, the plan of each element, or those of the condition and the alternatives.
pub type AggregatePlans<'r> = Vec<Vec<Vec<Step<'r>>>>;

impl Store<'_> {
    pub fn expected_size(&self, relation: Relation) -> f64 {
        let table = &self.tables[relation as usize];
        table.atoms.len().max(if table.is_complete { 0 } else { GROWING_SIZE }) as f64
    }

    pub fn plan_aggregates<'r>(&self, rule: &'r Rule) -> AggregatePlans<'r> {
        let sizes = |relation| self.expected_size(relation);
        let plan =
            |goals: &'r [Goal], bound: &[bool]| Planner::new(goals, bound.to_vec(), &sizes).complete(&[]);
        let mut shared = vec![false; rule.variables];
        rule.globals.iter().for_each(|&variable| shared[variable as usize] = true);
        let plans = |aggregate: &'r Aggregate| match aggregate {
            Aggregate::Count { elements, .. } => {
                elements.iter().map(|element| plan(&element.goals, &shared).0).collect()
            }
            Aggregate::Conditional { condition, alternatives } => {
                let (first, bound) = plan(condition, &shared);
                std::iter::once(first).chain(alternatives.iter().map(|goals| plan(goals, &bound).0)).collect()
            }
        };
        rule.aggregates.iter().map(plans).collect()
    }

    /// Adds the instance that has these values, and whose goals have left the literals in `body`.
    pub fn add_instance(
        &mut self,
        rule: &Rule,
        plans: &AggregatePlans,
        values: &[Symbol],
        body: &mut Vec<Literal>,
    ) -> Result<(), Fault> {
        let mut head = None;
        if let Some(conclusion) = &rule.head {
            let Some(symbol) = self.value(&conclusion.atom, values)? else { return Ok(()) };
            if self.positive(symbol, 0..u32::MAX) == Literal::TRUE {
                return Ok(());
            }
            head = Some((conclusion, symbol));
        }
        for (aggregate, plans) in rule.aggregates.iter().zip(plans) {
            let stands_alone = head.is_none() && body.is_empty() && rule.aggregates.len() == 1;
            match self.aggregate(aggregate, plans, &mut values.to_vec(), stands_alone)? {
                Literal::FALSE => return Ok(()),
                Literal::TRUE => {}
                literal => body.push(literal),
            }
        }
        let atom = head.map(|(conclusion, symbol)| self.derive(conclusion.relation, symbol));
        self.conclude(atom, head.is_some_and(|head| head.0.is_choice), body);
        if self.mode.is_ordered {
            self.values.extend(&values[..self.written.rules[rule.source as usize].variables.len()]);
        }
        Ok(())
    }

    fn conclude(&mut self, head: Option<Atom>, is_choice: bool, body: &[Literal]) {
        match head {
            Some(atom) if self.mode.simplifies && body.is_empty() && !is_choice => {
                self.program.atoms[atom as usize].is_fact = true;
            }
            _ => self.add_rule(head, is_choice, body),
        }
    }

    /// The literal that holds when an aggregate does. One that `stands_alone` in a constraint may add its
    /// own constraints instead, and is then false.
    fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        plans: &[Vec<Step>],
        values: &mut [Symbol],
        stands_alone: bool,
    ) -> Result<Literal, Fault> {
        let Aggregate::Count { sign, guards, elements } = aggregate else {
            return self.conditional(plans, values);
        };
        let mut bounds = Vec::new();
        for (comparison, bound) in guards {
            let Some(bound) = self.value(bound, values)? else { return Ok(Literal::FALSE) };
            bounds.push((*comparison, threshold(bound)));
        }
        let mut found = Vec::new();
        for (element, plan) in elements.iter().zip(plans) {
            let mut join = Join::new(plan);
            while join.advance(self, values)? {
                if let Some(symbol) = self.value(&element.atom, values)? {
                    found.push(((symbol, element.sign), self.conjunction(&join)));
                }
                self.check_length(found.len())?;
            }
        }
        // A literal counts once, however many elements give it.
        found.sort_unstable();
        found.dedup();
        let groups = found.chunk_by(|one, other| one.0 == other.0);
        let literals: Vec<Literal> =
            groups.map(|group| self.any(group.iter().map(|way| way.1).collect())).collect();
        if stands_alone
            && matches!(bounds[..], [(Comparison::AtLeast, 2) | (Comparison::Greater, 1)])
            && *sign == crate::syntax::Sign::Positive
        {
            return self.forbid_two(literals).map(|()| Literal::FALSE);
        }
        let passes = self.count(literals, &bounds)?;
        Ok(self.signed(*sign, passes))
    }

    fn conjunction(&mut self, join: &Join) -> Literal {
        let mut literals: Vec<Literal> = join.literals().collect();
        literals.sort_unstable();
        literals.dedup();
        self.all(literals)
    }

    fn conditional(&mut self, plans: &[Vec<Step>], values: &mut [Symbol]) -> Result<Literal, Fault> {
        let (mut parts, mut condition) = (Vec::new(), Join::new(&plans[0]));
        while condition.advance(self, values)? {
            let mut ways: Vec<Literal> = condition.literals().map(|literal| self.not(literal)).collect();
            for plan in &plans[1..] {
                let mut alternative = Join::new(plan);
                while ways.last() != Some(&Literal::TRUE) && alternative.advance(self, values)? {
                    ways.push(self.conjunction(&alternative));
                }
            }
            match self.any(ways) {
                Literal::FALSE => return Ok(Literal::FALSE),
                Literal::TRUE => {}
                part => parts.push(part),
            }
            self.check_length(parts.len())?;
        }
        Ok(self.all(parts))
    }
}
