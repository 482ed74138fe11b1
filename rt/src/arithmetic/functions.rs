//! The table of evaluable functors.

use std::f64::consts;

use dashu_ratio::RBig;
use hornlift_frontend::Atom;

use super::{Value, float, integer, mixed, power, random};
use crate::clock;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Number, SMALL_MAX, SMALL_MIN};

/// Takes its arguments out of the slice.
pub(super) type Function = fn(&mut Machine, &mut [Number]) -> Value;

macro_rules! functions {
    ($($name:literal / $arity:literal => $function:expr,)*) => {
        /// The name and arity of every function.
        pub const NAMES: &[(&str, usize)] = &[$(($name, $arity),)*];

        fn named(name: &str, arity: usize) -> Option<Function> {
            match (arity, name) {
                $(($arity, $name) => Some(|m, args| {
                    let function: fn(&mut Machine, [Number; $arity]) -> Value = $function;
                    function(m, std::array::from_fn(|index| std::mem::replace(&mut args[index], Number::Int(0))))
                }),)*
                _ => None,
            }
        }
    };
}

functions! {
    "+"/2 => mixed::add,
    "-"/2 => mixed::subtract,
    "*"/2 => mixed::multiply,
    "/"/2 => mixed::divide,
    "-"/1 => |_, [x]| Ok(mixed::negate(x)),
    "+"/1 => |_, [x]| Ok(x),
    "abs"/1 => mixed::abs,
    "sign"/1 => mixed::sign,
    "min"/2 => mixed::min,
    "max"/2 => mixed::max,
    "plus"/2 => mixed::add,
    "eval"/1 => |_, [x]| Ok(x),
    "**"/2 => power::float_power,
    "^"/2 => power::power,

    "//"/2 => integer::divide,
    "rem"/2 => integer::remainder,
    "div"/2 => integer::floor_divide,
    "mod"/2 => integer::modulo,
    ">>"/2 => integer::shift_right,
    "<<"/2 => integer::shift_left,
    "/\\"/2 => |m, args| integer::both(m, args).map(|[a, b]| (a & b).into()),
    "\\/"/2 => |m, args| integer::both(m, args).map(|[a, b]| (a | b).into()),
    "xor"/2 => |m, args| integer::both(m, args).map(|[a, b]| (a ^ b).into()),
    "\\"/1 => |m, [x]| integer::expect(m, x).map(|x| (!x).into()),
    "succ"/1 => |m, [x]| integer::expect(m, x).map(|x| (x + 1u8).into()),
    "gcd"/2 => integer::gcd,
    "lcm"/2 => integer::lcm,
    "msb"/1 => integer::msb,
    "lsb"/1 => integer::lsb,
    "popcount"/1 => integer::popcount,
    "getbit"/2 => integer::getbit,
    "powm"/3 => power::modular_power,

    "rdiv"/2 => mixed::rational_divide,
    "rational"/1 => |_, [x]| float::exact(&x).map(Number::from),
    "rationalize"/1 => float::rationalize,
    "numerator"/1 => |m, [x]| mixed::expect_rational(m, x).map(|x| x.into_parts().0.into()),
    "denominator"/1 => |m, [x]| mixed::expect_rational(m, x).map(|x| integer::from_natural(x.into_parts().1)),

    "float"/1 => |_, [x]| float::convert(&x).map(Number::Float),
    "integer"/1 => |_, [x]| float::to_integer(x, f64::round, RBig::round),
    "round"/1 => float::round,
    "truncate"/1 => |_, [x]| float::to_integer(x, f64::trunc, RBig::trunc),
    "trunc"/1 => |_, [x]| float::to_integer(x, f64::trunc, RBig::trunc),
    "floor"/1 => |_, [x]| float::to_integer(x, f64::floor, RBig::floor),
    "ceiling"/1 => |_, [x]| float::to_integer(x, f64::ceil, RBig::ceil),
    "ceil"/1 => |_, [x]| float::to_integer(x, f64::ceil, RBig::ceil),
    "float_integer_part"/1 => float::integer_part,
    "float_fractional_part"/1 => float::fractional_part,
    "copysign"/2 => |_, args| float::binary(args, f64::copysign),
    "nexttoward"/2 => |_, args| float::binary(args, float::next_toward),

    "sqrt"/1 => |_, [x]| float::unary(x, f64::sqrt),
    "exp"/1 => |_, [x]| float::unary(x, f64::exp),
    "log"/1 => |_, [x]| float::logarithm(&x, f64::ln).map(Number::Float),
    "log2"/1 => |_, [x]| float::logarithm(&x, f64::log2).map(Number::Float),
    "log10"/1 => |_, [x]| float::logarithm(&x, f64::log10).map(Number::Float),
    "log"/2 => float::logarithm_in_base,
    "sin"/1 => |_, [x]| float::unary(x, f64::sin),
    "cos"/1 => |_, [x]| float::unary(x, f64::cos),
    "tan"/1 => |_, [x]| float::unary(x, f64::tan),
    "cot"/1 => |_, [x]| float::unary(x, |x| if x == 0.0 { f64::NAN } else { 1.0 / x.tan() }),
    "asin"/1 => |_, [x]| float::unary(x, f64::asin),
    "acos"/1 => |_, [x]| float::unary(x, f64::acos),
    "atan"/1 => |_, [x]| float::unary(x, f64::atan),
    "acot"/1 => |_, [x]| float::unary(x, |x| x.recip().atan()),
    "atan2"/2 => float::atan2,
    "atan"/2 => float::atan2,
    "sinh"/1 => |_, [x]| float::unary(x, f64::sinh),
    "cosh"/1 => |_, [x]| float::unary(x, f64::cosh),
    "tanh"/1 => |_, [x]| float::unary(x, f64::tanh),
    "asinh"/1 => |_, [x]| float::unary(x, |x| float::asinh(x)),
    "acosh"/1 => |_, [x]| float::unary(x, |x| float::acosh(x)),
    "atanh"/1 => |_, [x]| float::unary(x, |x| if x.abs() < 1.0 { float::atanh(x) } else { f64::NAN }),
    "acoth"/1 => |_, [x]| float::unary(x, |x| if x.abs() > 1.0 { float::atanh(x.recip()) } else { f64::NAN }),
    "erf"/1 => |_, [x]| float::unary(x, |x| float::erf(x)),
    "erfc"/1 => |_, [x]| float::unary(x, |x| float::erfc(x)),
    "lgamma"/1 => |_, [x]| float::unary(x, float::log_gamma),

    "pi"/0 => |_, []| Ok(Number::Float(consts::PI)),
    "e"/0 => |_, []| Ok(Number::Float(consts::E)),
    "inf"/0 => |_, []| Ok(Number::Float(f64::INFINITY)),
    "nan"/0 => |_, []| Ok(Number::Float(f64::NAN)),
    "epsilon"/0 => |_, []| Ok(Number::Float(f64::EPSILON)),
    "max_tagged_integer"/0 => |_, []| Ok(Number::Int(SMALL_MAX)),
    "min_tagged_integer"/0 => |_, []| Ok(Number::Int(SMALL_MIN)),
    "max_integer"/0 => |_, []| Ok(Number::Int(i64::MAX)),
    "min_integer"/0 => |_, []| Ok(Number::Int(i64::MIN)),
    "random"/1 => random::below,
    "random_float"/0 => random::fraction,
    "cputime"/0 => |_, []| Ok(Number::Float(clock::thread_time().as_secs_f64())),
    "realtime"/0 => |_, []| Ok(Number::Int(clock::since_1970().as_secs() as i64)),
}

pub(super) fn find(m: &mut Machine, name: Atom, arity: usize) -> Result<Function, Exception> {
    named(m.name(name), arity).ok_or_else(|| Exception::type_error("evaluable", m.indicator(name, arity)))
}
