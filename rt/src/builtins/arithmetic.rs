//! Evaluation and comparison (ISO 8.6, 8.7), and relations between numbers.

use std::cmp::Ordering;

use hornlift_frontend::atom;

use crate::arithmetic::{FUNCTION_NAMES, add, evaluate, floor_divide, modulo, subtract};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Number, Term, View};

builtins! {
    /// Value is the value of Expression.
    iso det "is"/2 "?Value, +Expression" => |m, [value, expression]| {
        let number = evaluate(m, expression)?;
        unify_number(m, value, number)
    };
    /// The two expressions have the same value.
    iso det "=:="/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_eq);
    /// The two expressions have different values.
    iso det "=\\="/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_eq).map(|equal| !equal);
    /// The value of Left is less than that of Right.
    iso det "<"/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_lt);
    /// The value of Left is at most that of Right.
    iso det "=<"/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_le);
    /// The value of Left is greater than that of Right.
    iso det ">"/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_gt);
    /// The value of Left is at least that of Right.
    iso det ">="/2 "+Left, +Right" => |m, args| holds(m, args, Ordering::is_ge);
    /// Next is one more than Natural, which is not negative. Either may be unbound.
    extra det "succ"/2 "?Natural, ?Next" => succ;
    /// Sum is A + B. Any one may be unbound.
    extra det "plus"/3 "?A, ?B, ?Sum" => plus;
    /// Quotient is Dividend div Divisor, and Remainder is Dividend mod Divisor.
    extra det "divmod"/4 "+Dividend, +Divisor, -Quotient, -Remainder" => divmod;
    /// Term is an integer or a rational, with this Numerator and Denominator in lowest terms.
    extra det "rational"/3 "@Term, ?Numerator, ?Denominator" => rational;
    /// Head has the name and arity of an arithmetic function.
    extra nondet "current_arithmetic_function"/1 "?Head" => current_function;
    /// Restarts the random numbers from seed(Integer), or unpredictably with seed(random).
    extra det "set_random"/1 "+Option" => set_random;
}

fn unify_number(m: &mut Machine, term: Term, number: Number) -> Outcome {
    let number = m.number(&number);
    m.unify(term, number)
}

fn holds(m: &mut Machine, [left, right]: [Term; 2], test: impl Fn(Ordering) -> bool) -> Outcome {
    Ok(evaluate(m, left)?.compare(&evaluate(m, right)?).is_some_and(test))
}

fn expect_number(term: Term, expected: &'static str) -> Result<Number, Exception> {
    term.number().ok_or_else(|| term.mismatch(expected))
}

fn succ(m: &mut Machine, [natural, next]: [Term; 2]) -> Outcome {
    for term in [natural, next] {
        if !term.is_var() && term.expect_integer()? < 0 {
            return Err(Exception::domain("not_less_than_zero", term));
        }
    }
    let (unknown, value) = match (natural.view(), next.view()) {
        (View::Int(natural), _) => (next, Number::Int(natural + 1)),
        (_, View::Int(0)) => return Ok(false),
        (_, View::Int(next)) => (natural, Number::Int(next - 1)),
        (View::Var(_), _) => (natural, subtract(m, [expect_number(next, "integer")?, Number::Int(1)])?),
        _ => (next, add(m, [expect_number(natural, "integer")?, Number::Int(1)])?),
    };
    unify_number(m, unknown, value)
}

fn plus(m: &mut Machine, [a, b, sum]: [Term; 3]) -> Outcome {
    let number = |term| expect_number(term, "number");
    let (unknown, value) = if a.is_var() {
        (a, subtract(m, [number(sum)?, number(b)?])?)
    } else if b.is_var() {
        (b, subtract(m, [number(sum)?, number(a)?])?)
    } else {
        (sum, add(m, [number(a)?, number(b)?])?)
    };
    unify_number(m, unknown, value)
}

fn divmod(m: &mut Machine, [dividend, divisor, quotient, remainder]: [Term; 4]) -> Outcome {
    let operands = [expect_number(dividend, "integer")?, expect_number(divisor, "integer")?];
    let (whole, rest) = (floor_divide(m, operands.clone())?, modulo(m, operands)?);
    Ok(unify_number(m, quotient, whole)? && unify_number(m, remainder, rest)?)
}

fn rational(m: &mut Machine, [term, numerator, denominator]: [Term; 3]) -> Outcome {
    let (above, below) = match term.number() {
        None | Some(Number::Float(_)) => return Ok(false),
        Some(Number::Rational(value)) => {
            let (above, below) = value.into_parts();
            (m.big_integer(&above), m.big_integer(&below.into()))
        }
        Some(_) => (term, Term::small(1)),
    };
    Ok(m.unify(numerator, above)? && m.unify(denominator, below)?)
}

fn current_function(m: &mut Machine, [head]: [Term; 1]) -> Result<Flow, Exception> {
    let head = head.strip_module(atom::USER).1;
    if !head.is_var() {
        let (name, arity) = head.expect_callable()?;
        return Ok(FUNCTION_NAMES.contains(&(m.name(name), arity)).into());
    }
    m.solutions([head], FUNCTION_NAMES, |m, &(name, arity), [head]| {
        let skeleton = m.skeleton(m.intern(name), arity);
        m.unify(head, skeleton)
    })
}

fn set_random(m: &mut Machine, [option]: [Term; 1]) -> Outcome {
    option.expect_callable()?;
    let [seed] = option.matches(m.intern("seed")).ok_or_else(|| Exception::domain("random_option", option))?;
    m.random = match seed.view() {
        View::Atom(name) if m.name(name) == "random" => None,
        View::Int(value) => Some(fastrand::Rng::with_seed(value as u64)),
        View::Var(_) => return Err(Exception::instantiation()),
        _ => Some(fastrand::Rng::with_seed(m.hash_term(seed))),
    };
    Ok(true)
}
