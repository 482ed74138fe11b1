//! A variable is a prime; in the variant, not one. That is its only field. A small domain is sifted
//! once, and a large one has its bounds kept right until it is small.

use crate::fd::Step;
use crate::fd::store::{BEYOND, Class, Priority, Propagator, SUP, Set, Var};
use crate::machine::Machine;
use crate::term::Term;

const MOST_SIFTED: u64 = 1 << 14;

pub static PRIME: Class = Class { priority: Priority::Linear, run, goal, is_arithmetic: false };

/// The test of Miller and Rabin, with bases that make it exact for 64 bits.
fn is_prime(value: i64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    let Ok(n @ 2..) = u64::try_from(value) else { return false };
    if let Some(&factor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == factor;
    }
    let multiply = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    BASES.iter().all(|&base| {
        let step =
            |power, bit: u32| multiply(multiply(power, power), if odd >> bit & 1 == 1 { base } else { 1 });
        let power = (0..=odd.ilog2()).rev().fold(1, step);
        let squares = std::iter::successors(Some(power), |&power| Some(multiply(power, power)));
        power == 1 || squares.take(twos as usize).any(|power| power == n - 1)
    })
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (var, fits) = (p.var(0), |value: i64| is_prime(value) != p.variant());
    if !p.variant() {
        var.set_min(m, 2)?;
    }
    if var.domain().size() <= MOST_SIFTED {
        var.intersect(m, &Set::of_values(var.domain().values().filter(|&value| fits(value))))?;
        return p.switch_off(m);
    }
    if var.min() != BEYOND && !fits(var.min()) {
        var.remove(m, var.min())?;
    }
    if var.max() != SUP && !fits(var.max()) { var.remove(m, var.max()) } else { Ok(()) }
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let var = p.var(0).term(m);
    Some(m.structure(if p.variant() { "fd_not_prime" } else { "fd_prime" }, &[var]))
}
