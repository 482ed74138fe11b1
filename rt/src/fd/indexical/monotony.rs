//! Finds what an indexical must watch, and which variables it must wait for.
//!
//! Its range may be told to `X` only if it can but shrink from then on. So the lower end of an
//! interval must rise and the upper end fall, the other way round under a complement, and so on
//! down to the leaves. A variable whose minimum, maximum or domain would have to move against its
//! nature is waited for. Products go by the signs that their operands are certain to keep.

use hornlift_wam_ir::fd::{Argument, Indexical, Operation};

use super::IndexicalCode;
use crate::fd::store::{Event, Var};
use crate::fd::wide::{INFINITY, Wide, add, products};
use crate::term::Term;

/// A term must not fall, or a range must not grow.
const TIGHTENS: u8 = 1;
/// A term must not rise, or a range must not shrink.
const LOOSENS: u8 = 2;
const STAYS: u8 = TIGHTENS | LOOSENS;

/// What an indexical needs of one argument.
#[derive(Clone, Copy, Default)]
struct Needs {
    min: bool,
    max: bool,
    dom: bool,
    value: bool,
}

/// What to do with the arguments, each by its position.
#[derive(Clone)]
pub struct Plan {
    pub watched: Vec<(usize, Event)>,
    pub awaited: Vec<usize>,
}

impl Needs {
    fn event(self) -> Option<Event> {
        let events = [
            (self.value, Event::Val),
            (self.dom, Event::Dom),
            (self.min && self.max, Event::Bounds),
            (self.min, Event::Min),
            (self.max, Event::Max),
        ];
        events.into_iter().find(|entry| entry.0).map(|entry| entry.1)
    }
}

/// `arguments` are the fields of the propagator. A plan that holds for any is kept in the code.
pub fn plan(code: &IndexicalCode, arguments: &[Term]) -> Plan {
    let mut needs = analyse(&code.ir, arguments);
    if code.ir.multiplies_range() {
        // It may be exact only once the domains are small, so any change of a variable must wake it.
        needs
            .iter_mut()
            .zip(&code.ir.arguments)
            .for_each(|(needs, kind)| needs.dom |= *kind == Argument::Variable);
    }
    let watch = |(position, needs): (usize, &Needs)| {
        Some((position, needs.event().or((position == 0).then_some(Event::Never))?))
    };
    let awaited = (0..needs.len()).filter(|&position| needs[position].value).collect();
    let found = Plan { watched: needs.iter().enumerate().filter_map(watch).collect(), awaited };
    let goes_by_sign = |operation| {
        matches!(operation, Operation::Multiply | Operation::FloorDivide | Operation::CeilingDivide)
    };
    if !code.ir.instructions.iter().any(|instruction| goes_by_sign(instruction.operation)) {
        code.plan.get_or_init(|| found.clone());
    }
    found
}

/// For each term, bounds of all the values that it can come to have.
fn reaches(ir: &Indexical, arguments: &[Term]) -> Vec<(Wide, Wide)> {
    let mut reaches: Vec<(Wide, Wide)> = Vec::new();
    for instruction in &ir.instructions {
        let ([a, b], first) = (
            instruction.terms().map(|term| term.map_or((0, 0), |term| reaches[term])),
            instruction.operands[0],
        );
        let just = |value: i64| (value.into(), value.into());
        reaches.push(match instruction.operation {
            Operation::Integer => just(first),
            Operation::Parameter => just(arguments[first as usize].as_small().unwrap_or(0)),
            Operation::Min | Operation::Max | Operation::Val => Var::known(arguments[first as usize]).wide(),
            Operation::Add => (add(a.0, b.0), add(a.1, b.1)),
            Operation::Subtract => (add(a.0, -b.1), add(a.1, -b.0)),
            Operation::Multiply => products(a, b),
            Operation::FloorDivide | Operation::CeilingDivide if b.0 > 0 => (a.0.min(0), a.1.max(0)),
            Operation::Least => (a.0.min(b.0), a.1.min(b.1)),
            Operation::Greatest => (a.0.max(b.0), a.1.max(b.1)),
            _ => (-INFINITY, INFINITY),
        });
    }
    reaches
}

fn reversed(direction: u8) -> u8 {
    (direction & TIGHTENS) << 1 | direction >> 1
}

/// The direction that a factor needs, for its product with something within these bounds.
fn by_sign(direction: u8, (low, high): (Wide, Wide)) -> u8 {
    (if high > 0 { direction } else { 0 }) | if low < 0 { reversed(direction) } else { 0 }
}

fn analyse(ir: &Indexical, arguments: &[Term]) -> Vec<Needs> {
    use Operation::*;
    let (reaches, mut directions) = (reaches(ir, arguments), vec![0; ir.instructions.len()]);
    let mut needs = vec![Needs::default(); arguments.len()];
    for (position, instruction) in ir.instructions.iter().enumerate().rev() {
        let own = if instruction.operation.is_tell() { TIGHTENS } else { directions[position] };
        let [a, b] = instruction.terms().map(|term| term.map_or((0, 0), |term| reaches[term]));
        let passed = match instruction.operation {
            Add | Least | Greatest | Union | Intersection | TellRange => [own; 2],
            Subtract | Interval | TellInterval => [own, reversed(own)],
            Complement => [reversed(own); 2],
            Multiply => [by_sign(own, b), by_sign(own, a)],
            FloorDivide | CeilingDivide if b.0 > 0 || b.1 < 0 => [by_sign(own, b), reversed(by_sign(own, a))],
            FloorDivide | CeilingDivide => [by_sign(own, b), STAYS],
            Shift | Scale | Divide => [own, STAYS],
            _ => [STAYS; 2],
        };
        for ((term, range), direction) in
            instruction.terms().into_iter().zip(instruction.ranges()).zip(passed)
        {
            term.or(range).into_iter().for_each(|operand| directions[operand] |= direction);
        }
        let Some(needs) = instruction.variable().map(|argument| &mut needs[argument]) else { continue };
        match (instruction.operation, own) {
            (Min, 0 | TIGHTENS) => needs.min = true,
            (Max, 0 | LOOSENS) => needs.max = true,
            (Dom | TellShifted, TIGHTENS) => needs.dom = true,
            _ => needs.value = true,
        }
    }
    needs
}
