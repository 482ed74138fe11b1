//! Runs an indexical's instructions, with arithmetic that knows of infinities.

use hornlift_wam_ir::fd::{Indexical, Instruction, Operation};
use smallvec::SmallVec;

use super::FIRST_ARGUMENT;
use crate::exception::Exception;
use crate::fd::store::{Propagator, Set, Var, admissible, take_infinite_step};
use crate::fd::wide::{INFINITY, Wide, add, ceiling_divide, floor_divide, is_infinite, multiply};
use crate::fd::{Step, raise, require, too_large};
use crate::machine::Machine;
use crate::term::Term;

/// A range that is multiplied has each of its values listed, so it may have only so many.
const MOST_SCALED: u64 = 1 << 16;

pub(super) fn range_parameter(field: Term) -> Set {
    Var::from_handle(field).map(|holder| holder.domain().to_set()).unwrap_or_default()
}

/// The result of an instruction on two terms. `None` if it has none.
fn compute(operation: Operation, [a, b]: [Wide; 2]) -> Option<Wide> {
    let sum = |a: Wide, b: Wide| (!is_infinite(a) || a != -b).then(|| add(a, b));
    Some(match operation {
        Operation::Add => sum(a, b)?,
        Operation::Subtract => sum(a, -b)?,
        Operation::Multiply => multiply(a, b),
        Operation::FloorDivide => (b != 0).then(|| floor_divide(a, b))?,
        Operation::CeilingDivide => (b != 0).then(|| ceiling_divide(a, b))?,
        Operation::Least => a.min(b),
        _ => a.max(b),
    })
}

pub(super) fn run(m: &mut Machine, ir: &Indexical, p: Propagator) -> Step {
    let mut terms = SmallVec::<[Wide; 16]>::new();
    for (position, instruction) in ir.instructions.iter().enumerate() {
        let (operation, first) = (instruction.operation, instruction.operands[0]);
        let (field, operands) = (
            FIRST_ARGUMENT.wrapping_add(first as usize),
            instruction.terms().map(|term| term.map_or(0, |term| terms[term])),
        );
        terms.push(match operation {
            Operation::Integer => first.into(),
            Operation::Inf => -INFINITY,
            Operation::Sup => INFINITY,
            Operation::Parameter => p.integer(field).into(),
            Operation::Min | Operation::Val => p.var(field).wide().0,
            Operation::Max => p.var(field).wide().1,
            _ if operation.gives_term() => match compute(operation, operands) {
                None => {
                    return Err(raise(
                        m,
                        Exception::evaluation(if operands[1] == 0 { "zero_divisor" } else { "undefined" }),
                    ));
                }
                Some(value) if is_infinite(value) && !operands.into_iter().any(is_infinite) => {
                    return Err(raise(m, too_large()));
                }
                Some(value) => value,
            },
            _ => execute(m, ir, p, position, operands).map(|()| 0)?,
        });
    }
    Ok(())
}

/// Widening is of no use here, as the range may be complemented and `X` does not wake the propagator.
fn exactly(m: &mut Machine, intervals: impl IntoIterator<Item = (Wide, Wide)>) -> Step<Set> {
    let is_real = |&(low, high): &(Wide, Wide)| low <= high && low < INFINITY && high > -INFINITY;
    let intervals: SmallVec<[_; 8]> = intervals.into_iter().filter(is_real).collect();
    let fits = |bound| is_infinite(bound) || admissible(bound).is_some();
    if intervals.iter().all(|&(low, high)| fits(low) && fits(high)) {
        Ok(Set::covering(intervals))
    } else {
        Err(raise(m, too_large()))
    }
}

/// Runs an instruction that gives a range or narrows `X`, given its operands that are terms.
pub(super) fn execute(
    m: &mut Machine,
    ir: &Indexical,
    p: Propagator,
    position: usize,
    [a, b]: [Wide; 2],
) -> Step {
    let (instruction, target) = (ir.instructions[position], p.var(FIRST_ARGUMENT));
    if m.fd.ranges.len() < ir.instructions.len() {
        m.fd.ranges.resize(ir.instructions.len(), Set::default());
    }
    let [first, second] = instruction
        .ranges()
        .map(|range| range.map(|range| std::mem::take(&mut m.fd.ranges[range])).unwrap_or_default());
    let field = FIRST_ARGUMENT.wrapping_add(instruction.operands[0] as usize);
    let is_pointwise = matches!(
        instruction.operation,
        Operation::Shift | Operation::Scale | Operation::Divide | Operation::TellShifted
    );
    if is_pointwise && is_infinite(b) {
        return Err(raise(m, Exception::evaluation("undefined")));
    }
    let shifted = |m: &mut Machine, set: &Set| {
        exactly(m, set.wide_intervals().map(|(low, high)| (add(low, b), add(high, b))))
    };
    m.fd.ranges[position] = match instruction.operation {
        Operation::TellInterval => {
            require(target.domain().is_finite() || exactly(m, [(a, b)])?.bounds().is_some())?;
            return target.narrow_wide(m, a, b);
        }
        Operation::TellExcept => {
            return match admissible(a) {
                Some(value) => target.remove(m, value),
                None if target.domain().is_finite() => Ok(()),
                None => exactly(m, [(a, a)]).map(drop),
            };
        }
        Operation::TellShifted => match admissible(b).filter(|_| target.domain().is_finite()) {
            Some(offset) => return target.keep_shifted(m, p.var(field), offset),
            None => {
                return shifted(m, &p.var(field).domain().to_set()).and_then(|set| tell(m, target, &set));
            }
        },
        Operation::TellRange => return tell(m, target, &first),
        Operation::Interval => exactly(m, [(a, b)])?,
        Operation::Singleton => exactly(m, [(a, a)])?,
        Operation::RangeParameter => range_parameter(p.field(field)),
        Operation::Dom => p.var(field).domain().to_set(),
        Operation::Union => first.union(&second),
        Operation::Intersection => first.intersection(&second),
        Operation::Complement => first.complement(),
        Operation::Shift => shifted(m, &first)?,
        Operation::Scale => {
            let moves_values = |later: &Instruction| {
                matches!(later.operation, Operation::Shift | Operation::Scale | Operation::Divide)
            };
            let is_last = b != 0 && !ir.instructions[position + 1..].iter().any(moves_values);
            let factors = if is_last { first.intersection(&factors_within(target, b)) } else { first };
            scale(m, ir, p, position, &factors, b)?
        }
        _ if b == 0 => return Err(raise(m, Exception::evaluation("zero_divisor"))),
        _ => exactly(
            m,
            first.wide_intervals().map(|(low, high)| ordered(floor_divide(low, b), floor_divide(high, b))),
        )?,
    };
    Ok(())
}

/// Whether the range of an instruction stands under an odd number of complements.
fn is_complemented(ir: &Indexical, mut position: usize) -> bool {
    let mut is_odd = false;
    for (later, instruction) in ir.instructions.iter().enumerate() {
        if instruction.ranges().contains(&Some(position)) {
            (position, is_odd) = (later, is_odd ^ (instruction.operation == Operation::Complement));
        }
    }
    is_odd
}

/// Narrows `X` to a set. A step that leaves it infinite counts against the limit on those.
fn tell(m: &mut Machine, target: Var, set: &Set) -> Step {
    if !target.domain().is_finite()
        && target.domain().to_set().intersection(set).size() == u64::MAX
        && !take_infinite_step(m)
    {
        return Ok(());
    }
    target.intersect(m, set)
}

fn ordered(a: Wide, b: Wide) -> (Wide, Wide) {
    (a.min(b), a.max(b))
}

/// At least the integers whose products lie within the bounds of a variable.
fn factors_within(var: Var, factor: Wide) -> Set {
    let (low, high) = ordered(floor_divide(var.wide().0, factor), floor_divide(var.wide().1, factor));
    Set::covering([(low, high)])
}

/// The products, if there are few enough to list. Otherwise a set that is sure to prune no more,
/// which serves until the variables are fixed.
fn scale(
    m: &mut Machine,
    ir: &Indexical,
    p: Propagator,
    position: usize,
    set: &Set,
    factor: Wide,
) -> Step<Set> {
    let ends = |(low, high)| ordered(multiply(low, factor), multiply(high, factor));
    if factor.abs() <= 1 {
        exactly(m, set.wide_intervals().map(ends))
    } else if set.size() <= MOST_SCALED {
        exactly(m, set.wide_intervals().flat_map(|(low, high)| low..=high).map(|value| ends((value, value))))
    } else if super::reads_open_variable(ir, p) || !p.var(FIRST_ARGUMENT).is_fixed() {
        m.fd.is_approximate = true;
        Ok(if is_complemented(ir, position) {
            Set::default()
        } else {
            Set::covering(set.wide_intervals().map(ends))
        })
    } else {
        Err(raise(m, too_many_products()))
    }
}

pub(super) fn too_many_products() -> Exception {
    let detail = format!("this range is multiplied, so it may have at most {MOST_SCALED} values");
    Exception::resource("range_size").with_detail(detail)
}
