//! The functions that take only integers: division, bits and divisors.

use dashu_base::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Value, check_bits, wrong_type, zero_divisor};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Number;

pub(super) fn expect(m: &mut Machine, number: Number) -> Result<IBig, Exception> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        _ => Err(wrong_type(m, "integer", &number)),
    }
}

pub(super) fn both(m: &mut Machine, [a, b]: [Number; 2]) -> Result<[IBig; 2], Exception> {
    Ok([expect(m, a)?, expect(m, b)?])
}

pub(super) fn expect_natural(m: &mut Machine, number: Number) -> Result<UBig, Exception> {
    let value = expect(m, number)?;
    if value < IBig::ZERO {
        Err(Exception::domain("not_less_than_zero", m.big_integer(&value)))
    } else {
        Ok(value.unsigned_abs())
    }
}

pub(super) fn expect_positive(m: &mut Machine, number: Number) -> Result<UBig, Exception> {
    let value = expect(m, number)?;
    if value < IBig::ONE {
        Err(Exception::domain("not_less_than_one", m.big_integer(&value)))
    } else {
        Ok(value.unsigned_abs())
    }
}

pub(super) fn from_natural(value: UBig) -> Number {
    IBig::from(value).into()
}

fn division(m: &mut Machine, args: [Number; 2]) -> Result<[IBig; 2], Exception> {
    let [a, b] = both(m, args)?;
    if b.is_zero() { Err(zero_divisor()) } else { Ok([a, b]) }
}

pub(super) fn divide(m: &mut Machine, args: [Number; 2]) -> Value {
    division(m, args).map(|[a, b]| (a / b).into())
}

pub(super) fn remainder(m: &mut Machine, args: [Number; 2]) -> Value {
    division(m, args).map(|[a, b]| (a % b).into())
}

/// Whether a truncating division that left `remainder` rounded upwards.
fn rounded_up(remainder: &IBig, divisor: &IBig) -> bool {
    !remainder.is_zero() && remainder.sign() != divisor.sign()
}

pub(crate) fn floor_divide(m: &mut Machine, args: [Number; 2]) -> Value {
    let [a, b] = division(m, args)?;
    let (quotient, remainder) = a.div_rem(&b);
    Ok(if rounded_up(&remainder, &b) { quotient - 1u8 } else { quotient }.into())
}

pub(crate) fn modulo(m: &mut Machine, args: [Number; 2]) -> Value {
    let [a, b] = division(m, args)?;
    let remainder = a % &b;
    Ok(if rounded_up(&remainder, &b) { remainder + b } else { remainder }.into())
}

pub(super) fn shift_left(m: &mut Machine, args: [Number; 2]) -> Value {
    let [value, count] = both(m, args)?;
    shift(m, value, count)
}

pub(super) fn shift_right(m: &mut Machine, args: [Number; 2]) -> Value {
    let [value, count] = both(m, args)?;
    shift(m, value, -count)
}

/// `floor(value * 2^count)`.
fn shift(m: &Machine, value: IBig, count: IBig) -> Value {
    let rightwards = count < IBig::ZERO;
    let (bits, count) = (value.bit_len(), usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX));
    if rightwards || value.is_zero() {
        return Ok((value >> count.min(bits + 1)).into());
    }
    check_bits(m, bits.saturating_add(count) as u64)?;
    Ok((value << count).into())
}

pub(super) fn gcd(m: &mut Machine, args: [Number; 2]) -> Value {
    let [a, b] = both(m, args)?;
    Ok(from_natural(common_divisor(a, b)))
}

pub(super) fn common_divisor(a: IBig, b: IBig) -> UBig {
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    match (u128::try_from(&a), u128::try_from(&b)) {
        (Ok(a), Ok(b)) => short_gcd(a, b).into(),
        _ if a.is_zero() => b,
        _ => a.gcd(b),
    }
}

/// The binary algorithm with no branch on the data, which is several times as quick as dashu's.
fn short_gcd(mut a: u128, mut b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b && (a | b) >> u64::BITS != 0 {
        let (difference, borrowed) = a.overflowing_sub(b);
        let sign = std::hint::black_box(u64::from(borrowed).wrapping_neg()) as i64 as u128;
        let zeros = match difference as u64 {
            0 => difference.trailing_zeros(),
            low => low.trailing_zeros() & 63,
        };
        (a, b) = (b.wrapping_add(difference & sign), (difference ^ sign).wrapping_sub(sign) >> zeros);
    }
    if a != b {
        let (mut low, mut high) = (a as u64, b as u64);
        while low != high {
            let (difference, zeros) = (low.abs_diff(high), low.wrapping_sub(high).trailing_zeros());
            (low, high) = (low.min(high), difference >> zeros);
        }
        a = low.into();
    }
    a << twos
}

pub(super) fn lcm(m: &mut Machine, args: [Number; 2]) -> Value {
    let [a, b] = both(m, args)?.map(UnsignedAbs::unsigned_abs);
    check_bits(m, (a.bit_len() + b.bit_len()) as u64)?;
    Ok(from_natural(if a.is_zero() { a } else { &a / (&a).gcd(&b) * b }))
}

pub(super) fn msb(m: &mut Machine, [x]: [Number; 1]) -> Value {
    expect_positive(m, x).map(|x| Number::Int(x.bit_len() as i64 - 1))
}

pub(super) fn lsb(m: &mut Machine, [x]: [Number; 1]) -> Value {
    expect_positive(m, x).map(|x| Number::Int(x.trailing_zeros().unwrap_or(0) as i64))
}

pub(super) fn popcount(m: &mut Machine, [x]: [Number; 1]) -> Value {
    expect_natural(m, x).map(|x| Number::Int(x.count_ones() as i64))
}

pub(super) fn getbit(m: &mut Machine, [x, position]: [Number; 2]) -> Value {
    let (x, position) = (expect_natural(m, x)?, expect_natural(m, position)?);
    Ok(Number::Int(usize::try_from(position).is_ok_and(|position| x.bit(position)).into()))
}
