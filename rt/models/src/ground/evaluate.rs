//! The values of terms, and matching a term against a value.

use smallvec::SmallVec;

use crate::syntax::{Binary, Term, Unary};
use crate::{MAX_TERM_SIZE, Symbol, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoValue {
    /// Such as `1/0` or `a+1`. The instance that holds it is left out.
    Undefined,
    Overflow,
    TooLarge,
}

type Arguments = SmallVec<[Symbol; 8]>;

fn integer(value: Option<i64>) -> Result<Symbol, NoValue> {
    value.and_then(Symbol::integer).ok_or(NoValue::Overflow)
}

/// All variables of the term have values.
#[inline]
pub fn evaluate(symbols: &mut Symbols, term: &Term, values: &[Symbol]) -> Result<Symbol, NoValue> {
    match term {
        Term::Symbol(symbol) => Ok(*symbol),
        Term::Variable(variable) => Ok(values[*variable as usize]),
        _ => compute(symbols, term, values),
    }
}

fn arguments(symbols: &mut Symbols, args: &[Term], values: &[Symbol]) -> Result<Arguments, NoValue> {
    let mut made = Arguments::new();
    for arg in args {
        made.push(evaluate(symbols, arg, values)?);
    }
    Ok(made)
}

fn compute(symbols: &mut Symbols, term: &Term, values: &[Symbol]) -> Result<Symbol, NoValue> {
    match term {
        Term::Function { name, negative, args } => {
            let args = arguments(symbols, args, values)?;
            let made = symbols.function(*name, *negative, &args);
            if symbols.size(made) > MAX_TERM_SIZE { Err(NoValue::TooLarge) } else { Ok(made) }
        }
        Term::Unary(operator, operand) => {
            let operand = evaluate(symbols, operand, values)?;
            unary(symbols, *operator, operand)
        }
        Term::Binary(operator, operands) => {
            let left = evaluate(symbols, &operands[0], values)?.as_integer();
            let right = evaluate(symbols, &operands[1], values)?.as_integer();
            left.zip(right).ok_or(NoValue::Undefined).and_then(|(left, right)| binary(*operator, left, right))
        }
        _ => Err(NoValue::Undefined),
    }
}

fn unary(symbols: &mut Symbols, operator: Unary, operand: Symbol) -> Result<Symbol, NoValue> {
    match (operator, operand.as_integer()) {
        (Unary::Minus, Some(value)) => integer(Some(-value)),
        (Unary::Complement, Some(value)) => integer(Some(!value)),
        (Unary::Absolute, Some(value)) => integer(Some(value.abs())),
        (Unary::Minus, None) => symbols.negated(operand).ok_or(NoValue::Undefined),
        _ => Err(NoValue::Undefined),
    }
}

#[inline]
fn binary(operator: Binary, left: i64, right: i64) -> Result<Symbol, NoValue> {
    integer(match operator {
        Binary::Add => Some(left + right),
        Binary::Subtract => Some(left - right),
        Binary::Multiply => left.checked_mul(right),
        Binary::Divide | Binary::Remainder if right == 0 => return Err(NoValue::Undefined),
        Binary::Divide => Some(left / right),
        Binary::Remainder => Some(left % right),
        Binary::Power if right < 0 && left == 0 => return Err(NoValue::Undefined),
        Binary::Power if right < 0 => Some(0),
        // Past 64, only the parity of an exponent matters.
        Binary::Power => left.checked_pow(right.min(64 + right % 2) as u32),
        Binary::And => Some(left & right),
        Binary::Or => Some(left | right),
        Binary::Xor => Some(left ^ right),
    })
}

/// The value of an atom, if that has been made before. It makes no atom, as most look-ups find none.
#[inline]
pub fn find(symbols: &mut Symbols, atom: &Term, values: &[Symbol]) -> Result<Option<Symbol>, NoValue> {
    match atom {
        Term::Function { name, negative, args } => {
            let args = arguments(symbols, args, values)?;
            Ok(symbols.find(*name, *negative, &args))
        }
        _ => evaluate(symbols, atom, values).map(Some),
    }
}

/// Matches a pattern with no arithmetic, and binds those of its variables that have no value.
#[inline]
pub fn matches(symbols: &Symbols, pattern: &Term, value: Symbol, values: &mut [Symbol]) -> bool {
    match pattern {
        Term::Symbol(symbol) => *symbol == value,
        Term::Variable(variable) => {
            let known = &mut values[*variable as usize];
            if *known == Symbol::UNBOUND {
                *known = value;
            }
            *known == value
        }
        _ => matches_function(symbols, pattern, value, values),
    }
}

fn matches_function(symbols: &Symbols, pattern: &Term, value: Symbol, values: &mut [Symbol]) -> bool {
    let (Term::Function { name, negative, args }, Some((signature, found))) =
        (pattern, symbols.as_function(value))
    else {
        return false;
    };
    (signature.name, signature.negative, found.len()) == (*name, *negative, args.len())
        && args.iter().zip(found).all(|(arg, &value)| matches(symbols, arg, value, values))
}

/// As [`matches`], for a pattern that the planner has found it can solve, such as `f(X, 2*Y+X)`.
pub fn solve(
    symbols: &mut Symbols,
    pattern: &Term,
    value: Symbol,
    values: &mut [Symbol],
) -> Result<bool, NoValue> {
    let is_open = |term: &Term| {
        term.any(
            &|term| matches!(term, Term::Variable(variable) if values[*variable as usize] == Symbol::UNBOUND),
        )
    };
    let (inner, wanted) = match pattern {
        Term::Symbol(_) | Term::Variable(_) => return Ok(matches(symbols, pattern, value, values)),
        Term::Function { name, negative, args } => {
            let Some((signature, found)) = symbols.as_function(value) else { return Ok(false) };
            if (signature.name, signature.negative, found.len()) != (*name, *negative, args.len()) {
                return Ok(false);
            }
            for (arg, value) in args.iter().zip(Arguments::from_slice(found)) {
                if !solve(symbols, arg, value, values)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        _ if !is_open(pattern) => return Ok(evaluate(symbols, pattern, values)? == value),
        Term::Unary(Unary::Minus, operand) => (&**operand, unary(symbols, Unary::Minus, value).ok()),
        Term::Binary(operator, operands) => {
            let open = usize::from(!is_open(&operands[0]));
            let known =
                evaluate(symbols, &operands[1 - open], values)?.as_integer().ok_or(NoValue::Undefined)?;
            let wanted = value.as_integer().and_then(|value| match (operator, open) {
                (Binary::Add, _) => Some(value - known),
                (Binary::Subtract, 0) => Some(value + known),
                (Binary::Subtract, _) => Some(known - value),
                _ => (value.checked_rem(known)? == 0).then(|| value / known),
            });
            (&operands[open], wanted.and_then(Symbol::integer))
        }
        _ => return Ok(false),
    };
    wanted.map_or(Ok(false), |wanted| solve(symbols, inner, wanted, values))
}
