//! Seeded properties of the evaluator: integers against `i128`, and its quick path against its full one.

use fastrand::Rng;
use hornlift_frontend::Dialect;
use hornlift_rt::arithmetic::{FUNCTION_NAMES, evaluate};
use hornlift_rt::term::Number;
use hornlift_rt::{Machine, Runtime, Term};

const ROUNDS: usize = 20_000;

fn machine() -> Box<Machine> {
    Machine::new(Runtime::new(), 64 << 20).expect("a small machine fits")
}

/// Mostly near a power of two, where representations change.
fn integer(rng: &mut Rng, bits: u32) -> i128 {
    let width = rng.u32(0..bits);
    let magnitude = if rng.bool() { (1 << width) + rng.i128(-2..=2) } else { rng.i128(0..=1 << width) };
    if rng.bool() { magnitude } else { -magnitude }
}

fn apply(m: &mut Machine, name: &str, args: &[i128]) -> Option<Number> {
    let args: Vec<Term> = args.iter().map(|&arg| m.big_integer(&arg.into())).collect();
    let expression = m.structure(name, &args);
    evaluate(m, expression).ok()
}

fn exact(value: i128) -> Option<Number> {
    Some(dashu_int::IBig::from(value).into())
}

fn floored(a: i128, b: i128) -> Option<i128> {
    if b < 0 { (-a).checked_div_euclid(-b) } else { a.checked_div_euclid(b) }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

#[test]
fn integer_functions_agree_with_i128() {
    type Model = fn(i128, i128) -> Option<i128>;
    let models: [(&str, Model); 13] = [
        ("+", i128::checked_add),
        ("-", i128::checked_sub),
        ("*", i128::checked_mul),
        ("//", i128::checked_div),
        ("rem", i128::checked_rem),
        ("div", floored),
        ("mod", |a, b| Some(a - b * floored(a, b)?)),
        ("min", |a, b| Some(a.min(b))),
        ("max", |a, b| Some(a.max(b))),
        ("/\\", |a, b| Some(a & b)),
        ("\\/", |a, b| Some(a | b)),
        ("xor", |a, b| Some(a ^ b)),
        ("gcd", |a, b| Some(gcd(a, b))),
    ];
    let (mut m, mut rng) = (machine(), Rng::with_seed(1));
    for round in 0..ROUNDS {
        let bits = if round % 2 == 0 { 66 } else { 125 };
        let (a, b) = (integer(&mut rng, bits), integer(&mut rng, bits));
        for (name, model) in models {
            if let Some(expected) = model(a, b) {
                assert_eq!(apply(&mut m, name, &[a, b]), exact(expected), "{a} {name} {b}");
            }
        }
        for (name, expected) in [("-", -a), ("abs", a.abs()), ("sign", a.signum()), ("\\", !a)] {
            assert_eq!(apply(&mut m, name, &[a]), exact(expected), "{name}({a})");
        }
        assert_eq!(apply(&mut m, "float", &[a]), Some(Number::Float(a as f64)), "float({a})");
    }
}

#[test]
fn shifts_and_powers_agree_with_i128() {
    let (mut m, mut rng) = (machine(), Rng::with_seed(2));
    for _ in 0..ROUNDS {
        let (a, count) = (integer(&mut rng, 126), rng.i128(0..200));
        assert_eq!(apply(&mut m, ">>", &[a, count]), exact(a >> count.min(127)), "{a} >> {count}");
        assert_eq!(apply(&mut m, "<<", &[a, -count]), exact(a >> count.min(127)), "{a} << -{count}");
        if let Some(expected) = 2i128.checked_pow(count as u32).and_then(|factor| a.checked_mul(factor)) {
            assert_eq!(apply(&mut m, "<<", &[a, count]), exact(expected), "{a} << {count}");
        }
        let (base, exponent) = (integer(&mut rng, 12), rng.u32(0..40));
        if let Some(expected) = base.checked_pow(exponent) {
            assert_eq!(apply(&mut m, "^", &[base, exponent.into()]), exact(expected), "{base} ^ {exponent}");
        }
    }
}

/// The quick path does not know `eval/1`, so under it the same expression takes the full one.
#[test]
fn the_quick_path_agrees_with_the_full_one() {
    let (mut m, mut rng) = (machine(), Rng::with_seed(3));
    let functions: Vec<_> =
        FUNCTION_NAMES.iter().filter(|&&(name, arity)| arity > 0 && name != "random").collect();
    for _ in 0..10 * ROUNDS {
        m.flags.dialect = if rng.bool() { Dialect::Swi } else { Dialect::default() };
        let &(name, arity) = functions[rng.usize(..functions.len())];
        let bits = if matches!(name, "^" | "**" | "<<" | ">>") { 8 } else { 61 };
        let operand = |_| match rng.u8(0..6) {
            0 => Number::Float([0.0, -0.0, 1.0, 0.5, -2.5, 1e308, f64::INFINITY, f64::NAN][rng.usize(..8)]),
            1 => Number::Float(integer(&mut rng, 70) as f64 / 4.0),
            2 => Number::Int(rng.i64(-2..=2)),
            _ => Number::Int(integer(&mut rng, bits) as i64),
        };
        let operands: Vec<Number> = (0..arity).map(operand).collect();
        let args: Vec<Term> = operands.iter().map(|operand| m.number(operand)).collect();
        let direct = m.structure(name, &args);
        let wrapped = m.structure("eval", &[direct]);
        // As text, so that NaN equals itself and the two zeros differ.
        let [quick, full] =
            [direct, wrapped].map(|term| evaluate(&mut m, term).ok().map(|value| value.to_string()));
        assert_eq!(quick, full, "{name}{operands:?} in {:?}", m.flags.dialect);
    }
}
