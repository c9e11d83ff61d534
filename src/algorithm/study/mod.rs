//! Published reductions that are here to be compared and studied. They have no cofactors.
//!
//! A reduction takes u ≥ v to (v, R), where R = |a·u − b·v| is small. That keeps every common divisor but may add
//! factors of a, which are called spurious.

pub mod ile;
pub mod k_ary;
pub mod kmr;
#[cfg(test)]
mod tests;

use super::{Pair, lehmer::Lehmer};
use crate::arith::{Int, OddDivisor};

/// Runs `step`, which may add spurious factors, on the ordered pair until b is zero. A last gcd with the operands
/// takes those factors out again.
fn finish_by(pair: &mut Pair, step: impl Fn(&mut Pair)) {
    let operands = pair.values.clone();
    pair.order();
    while !pair.b().is_zero() {
        step(pair);
        pair.order();
    }
    for operand in operands {
        pair.values[0] = Lehmer::new([pair.a().clone(), operand], false).gcd();
    }
}

/// ρ: one more than the difference in length of u ≥ v.
fn gap(u: &Int, v: &Int) -> usize {
    u.bits() - v.bits() + 1
}

/// u becomes |u − (u/v mod 2^ρ)·v|/2^ρ, which is below the odd v.
pub fn bmod(u: &mut Int, v: &Int) {
    let bits = gap(u, v);
    OddDivisor::new(v.context(), v.limbs()).halve(u, bits);
    u.make_positive();
}

/// The 128 bits from bit `position` on.
fn leading(value: &Int, position: usize) -> u128 {
    crate::arith::limbs::join(value.word_at(position + 64), value.word_at(position))
}
