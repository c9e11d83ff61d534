//! Euclid's steps before those from the low end, which cannot see a large quotient and would destroy it.

use super::{Lehmer, TRIAL_ROUNDS, lengths, recursion::LOOK_SHARE};
use crate::arith::DigitBuffer;
use crate::simd::divides_quickly;

/// Values in which no large quotient lies shortly ahead.
pub enum Ordinary<'c> {
    InLimbs,
    /// The limbs are out of date, and tell only the length that the digits have room for.
    InDigits(DigitBuffer<'c>),
}

/// The bits that Euclid's steps take off a length. A large quotient that lies deeper is missed, at about the cost that GMP
/// has in reaching it. So the share follows from the lead over GMP: about 3 times for short operands, and 4 or more for long.
fn depth(length: usize) -> usize {
    const LONG_BITS: usize = 1 << 14;
    const SHORT_SHARE: usize = 5;
    const LONG_SHARE: usize = 8;
    match length {
        _ if !divides_quickly() => length / LOOK_SHARE,
        ..LONG_BITS => length / SHORT_SHARE,
        _ => length / LONG_SHARE,
    }
}

impl<'c> Lehmer<'c> {
    /// Takes steps until a share of the length has gone by without a large quotient, or gives up once b has fewer than
    /// `limbs` limbs. Digits have room for the `applications` at their length.
    pub fn pass_large_quotients(
        &mut self,
        limbs: usize,
        applications: fn(usize) -> usize,
    ) -> Option<Ordinary<'c>> {
        while self.values[1].len() >= limbs {
            let (length, len) = (self.values[0].bits(), self.values[1].len());
            if len >= self.values[0].context().thresholds.recursion.max(4) {
                self.has_divided = false;
                self.shorten_by(depth(self.values[1].bits()), limbs);
                if !self.has_divided && !self.needs_division() {
                    return Some(Ordinary::InLimbs);
                }
                continue;
            }
            let goal = length - depth(length);
            if !self.needs_division()
                && (self.run_on_limbs(goal, TRIAL_ROUNDS) || lengths(&self.values)[0] <= goal)
                && let Some(digits) = self.run_into_digits(goal, applications(len + 1))
            {
                return Some(Ordinary::InDigits(digits));
            }
            self.order();
            self.divide_below(length, 0);
        }
        None
    }
}
