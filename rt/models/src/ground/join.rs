//! Runs a plan: finds the instances of a body one after another, by backtracking.

use smallvec::SmallVec;

use super::evaluate::{self, NoValue};
use super::plan::{Action, Scope, Step};
use super::program::Literal;
use super::rules::Relation;
use super::store::{Store, Table};
use crate::symbol::extend_hash;
use crate::syntax::{Sign, Term};
use crate::{Fault, Symbol};

/// The candidates that a step has left, and what the present one adds to the ground body.
struct Frame {
    candidates: std::ops::Range<i64>,
    /// The index and the bucket that the candidates are positions in, if they are not in the table itself.
    bucket: Option<(u32, u32)>,
    literal: Literal,
}

pub struct Join<'p, 'r> {
    steps: &'p [Step<'r>],
    frames: SmallVec<[Frame; 6]>,
    has_begun: bool,
}

fn positions(table: &Table, scope: Scope) -> std::ops::Range<u32> {
    match scope {
        Scope::Old => 0..table.old,
        Scope::New => table.old..table.new,
        Scope::All => 0..table.new,
    }
}

impl<'p, 'r> Join<'p, 'r> {
    pub fn new(steps: &'p [Step<'r>]) -> Self {
        Join { steps, frames: SmallVec::new(), has_begun: false }
    }

    /// The literals of the present instance that are not known to be true.
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.frames.iter().map(|frame| frame.literal).filter(|&literal| literal != Literal::TRUE)
    }

    /// Puts the next instance in `values`, and says whether there is one.
    pub fn advance(&mut self, store: &mut Store, values: &mut [Symbol]) -> Result<bool, Fault> {
        let mut goes_back = std::mem::replace(&mut self.has_begun, true);
        loop {
            if !goes_back {
                let Some(step) = self.steps.get(self.frames.len()) else { return Ok(true) };
                self.frames.push(open(step, store, values)?);
            }
            let Some(depth) = self.frames.len().checked_sub(1) else { return Ok(false) };
            let (step, frame) = (&self.steps[depth], &mut self.frames[depth]);
            goes_back = true;
            while goes_back && let Some(candidate) = frame.candidates.next() {
                store.tick()?;
                step.binds.iter().for_each(|&variable| values[variable as usize] = Symbol::UNBOUND);
                frame.literal = attempt(step, candidate, frame.bucket, store, values)?;
                goes_back = frame.literal == Literal::FALSE;
            }
            if goes_back {
                self.frames.pop();
            }
        }
    }
}

#[inline]
fn open(step: &Step, store: &mut Store, values: &[Symbol]) -> Result<Frame, Fault> {
    let frame = |candidates| Frame { candidates, bucket: None, literal: Literal::TRUE };
    Ok(match &step.action {
        Action::Match { relation, scope, paths, key, index, .. } => {
            let wanted = positions(&store.tables[*relation as usize], *scope);
            if key.is_empty() || wanted.is_empty() {
                return Ok(frame(wanted.start.into()..wanted.end.into()));
            }
            let mut hash = 0;
            for term in key {
                let Some(value) = store.value(term, values)? else { return Ok(frame(0..0)) };
                hash = extend_hash(hash, value);
            }
            let number = *index.get_or_init(|| store.index(*relation, paths));
            let index = store.updated_index(*relation, number);
            let Some(&bucket) = index.by_hash.get(&hash) else { return Ok(frame(0..0)) };
            let found = &index.buckets[bucket as usize];
            let below = |limit| found.partition_point(|&position| position < limit) as i64;
            let candidates = if *scope == Scope::All {
                0..found.len() as i64
            } else {
                below(wanted.start)..below(wanted.end)
            };
            Frame { bucket: Some((number as u32, bucket)), ..frame(candidates) }
        }
        Action::Range([variable, low, high]) => {
            let (Some(low), Some(high)) = (integer(low, store, values)?, integer(high, store, values)?)
            else {
                return Ok(frame(0..0));
            };
            if !step.binds.is_empty() {
                return Ok(frame(low..high + 1));
            }
            let value = store.value(variable, values)?.and_then(Symbol::as_integer);
            frame(0..value.is_some_and(|value| (low..=high).contains(&value)).into())
        }
        Action::Guess => frame(0..store.universe.len() as i64),
        _ => frame(0..1),
    })
}

fn integer(term: &Term, store: &mut Store, values: &[Symbol]) -> Result<Option<i64>, Fault> {
    let value = evaluate::evaluate(&mut store.program.symbols, term, values);
    store.defined(value.and_then(|value| value.as_integer().ok_or(NoValue::Undefined)))
}

fn truth(holds: bool) -> Literal {
    if holds { Literal::TRUE } else { Literal::FALSE }
}

/// Tries a candidate, and gives what the instance then rests on.
#[inline]
fn attempt(
    step: &Step,
    candidate: i64,
    bucket: Option<(u32, u32)>,
    store: &mut Store,
    values: &mut [Symbol],
) -> Result<Literal, Fault> {
    Ok(match step.action {
        Action::Match { relation, atom, .. } => {
            let table = &store.tables[relation as usize];
            let position = bucket.map_or(candidate as usize, |(index, bucket)| {
                table.indexes[index as usize].buckets[bucket as usize][candidate as usize] as usize
            });
            let symbol = table.atoms[position];
            if !evaluate::matches(&store.program.symbols, atom, symbol, values) {
                return Ok(Literal::FALSE);
            }
            store.positive(symbol, 0..u32::MAX)
        }
        Action::LookUp { relation, atom, scope } => {
            let found = evaluate::find(&mut store.program.symbols, atom, values);
            let wanted = positions(&store.tables[relation as usize], scope);
            store.defined(found)?.flatten().map_or(Literal::FALSE, |symbol| store.positive(symbol, wanted))
        }
        Action::Negate { sign, relation, atom } if store.tables[relation as usize].is_complete => {
            let found = evaluate::find(&mut store.program.symbols, atom, values);
            match store.defined(found)? {
                Some(Some(symbol)) => store.negative(sign, relation, symbol),
                Some(None) => truth(sign == Sign::Negative),
                None => Literal::FALSE,
            }
        }
        Action::Negate { sign, relation, atom } => {
            store.value(atom, values)?.map_or(Literal::FALSE, |symbol| store.negative(sign, relation, symbol))
        }
        Action::Compare(comparison, left, right) => {
            let sides = store.value(left, values)?.zip(store.value(right, values)?);
            truth(
                sides.is_some_and(|(left, right)| {
                    comparison.accepts(store.program.symbols.compare(left, right))
                }),
            )
        }
        Action::Solve { pattern, value } => {
            let value = store.value(value, values)?;
            solve(pattern, value, store, values)?
        }
        Action::Call { goal, inputs, output, is_guess } => {
            let inputs =
                inputs.iter().map(|input| evaluate::evaluate(&mut store.program.symbols, input, values));
            let inputs = inputs.collect::<Result<SmallVec<[Symbol; 4]>, _>>();
            let Some(inputs) = store.defined(inputs)? else { return Ok(Literal::FALSE) };
            let result = store.host.call(&mut store.program.symbols, goal, &inputs, is_guess)?;
            output.map_or(Ok(truth(result.is_some())), |pattern| solve(pattern, result, store, values))?
        }
        Action::Range(_) | Action::Guess => {
            let value = match step.action {
                Action::Guess => Some(store.universe[candidate as usize]),
                _ => Symbol::integer(candidate),
            };
            step.binds.iter().zip(value).for_each(|(&variable, value)| values[variable as usize] = value);
            Literal::TRUE
        }
    })
}

fn solve(
    pattern: &Term,
    value: Option<Symbol>,
    store: &mut Store,
    values: &mut [Symbol],
) -> Result<Literal, Fault> {
    let solved =
        value.map_or(Ok(false), |value| evaluate::solve(&mut store.program.symbols, pattern, value, values));
    Ok(truth(store.defined(solved)? == Some(true)))
}

impl Store<'_> {
    /// The literal for an atom in a body, which is false unless it has one of the wanted positions.
    #[inline]
    pub fn positive(&self, symbol: Symbol, wanted: std::ops::Range<u32>) -> Literal {
        match self.derived(symbol).filter(|(_, entry)| wanted.contains(&entry.position)) {
            Some((_, entry)) if entry.is_fact => Literal::TRUE,
            Some((atom, _)) => Literal::positive(atom),
            None => Literal::FALSE,
        }
    }

    /// The literal for an atom after `not` or `not not`.
    pub fn negative(&mut self, sign: Sign, relation: Relation, symbol: Symbol) -> Literal {
        let mut literal = self.positive(symbol, 0..u32::MAX);
        if literal == Literal::FALSE && !self.tables[relation as usize].is_complete {
            literal = Literal::positive(self.atom(symbol));
        }
        self.signed(sign, literal)
    }
}
