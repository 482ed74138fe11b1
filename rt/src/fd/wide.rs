//! Arithmetic on bounds that may be infinite, or too large for a domain.
//!
//! A result that overflows becomes infinite. As an upper bound of a positive value that is only
//! weaker; as a lower bound it is still far past anything that a domain holds.

pub type Wide = i128;

pub const INFINITY: Wide = 1 << 125;

#[inline]
pub fn is_infinite(a: Wide) -> bool {
    a.abs() >= INFINITY
}

/// Infinities of opposite signs must not meet.
#[inline]
pub fn add(a: Wide, b: Wide) -> Wide {
    match (is_infinite(a), is_infinite(b)) {
        (true, _) => a,
        (_, true) => b,
        _ => (a + b).clamp(-INFINITY, INFINITY),
    }
}

#[inline]
pub fn multiply(a: Wide, b: Wide) -> Wide {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Wide::from(a) * Wide::from(b),
        _ => a.saturating_mul(b),
    }
    .clamp(-INFINITY, INFINITY)
}

#[inline]
pub fn floor_divide(a: Wide, b: Wide) -> Wide {
    match (i64::try_from(a), i64::try_from(b)) {
        (_, Ok(1)) => a,
        (Ok(a), Ok(b @ 1..)) => a.div_euclid(b).into(),
        _ if is_infinite(a) => a * b.signum(),
        _ if b > 0 => a.div_euclid(b),
        _ => (-a).div_euclid(-b),
    }
}

#[inline]
pub fn ceiling_divide(a: Wide, b: Wide) -> Wide {
    -floor_divide(-a, b)
}

pub fn truncating_divide(a: Wide, b: Wide) -> Wide {
    floor_divide(a.abs(), b.abs()) * a.signum() * b.signum()
}

/// The exponent is not negative.
pub fn power(base: Wide, exponent: Wide) -> Wide {
    let exponent = if exponent > 200 { 200 + (exponent & 1) } else { exponent };
    base.saturating_pow(exponent as u32).clamp(-INFINITY, INFINITY)
}

/// The greatest integer whose power is at most `value`, which is not negative.
#[inline]
pub fn root(value: Wide, exponent: Wide) -> Wide {
    if is_infinite(value) || exponent == 1 {
        return value;
    }
    if let (Ok(value @ ..0x1000_0000_0000), 2) = (i64::try_from(value), exponent) {
        return ((value as f64).sqrt() as i64).into();
    }
    let mut root = (value as f64).powf(1.0 / exponent as f64) as Wide;
    while power(root, exponent) > value {
        root -= 1;
    }
    while power(root + 1, exponent) <= value {
        root += 1;
    }
    root
}

/// The least interval that holds them all; an empty one if there are none.
pub fn hull(values: impl IntoIterator<Item = Wide>) -> (Wide, Wide) {
    values.into_iter().fold((INFINITY, -INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// The bounds of the products of two intervals.
pub fn products((a, b): (Wide, Wide), (c, d): (Wide, Wide)) -> (Wide, Wide) {
    hull([multiply(a, c), multiply(a, d), multiply(b, c), multiply(b, d)])
}
