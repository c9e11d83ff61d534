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

/// Euclid's rounds take off this share of the length, and their recursion that share. A large quotient that lies deeper is
/// missed, at about the cost that GMP has in reaching it. So the shares follow from the lead over GMP: about 3 times for short
/// operands, and 4 or more for long ones.
const ROUNDS_SHARE: usize = 5;
const RECURSION_SHARE: usize = 8;

/// The bits of that share, or of far less where the steps are slow.
fn depth(length: usize, share: usize) -> usize {
    length / if divides_quickly() { share } else { LOOK_SHARE }
}

impl<'c> Lehmer<'c> {
    /// Takes steps until a share of the length has gone by without a large quotient, or gives up once b has fewer than
    /// `limbs` limbs. Digits have room for so many `applications`.
    pub fn pass_large_quotients(&mut self, limbs: usize, applications: usize) -> Option<Ordinary<'c>> {
        let thresholds = &self.values[0].context().thresholds;
        while self.values[1].len() >= limbs {
            let (length, len) = (self.values[0].bits(), self.values[1].len());
            if len >= thresholds.recursion.max(4) {
                self.has_divided = false;
                self.shorten_by(depth(self.values[1].bits(), RECURSION_SHARE), limbs);
                if !self.has_divided && !self.needs_division() {
                    return Some(Ordinary::InLimbs);
                }
                continue;
            }
            if len > thresholds.euclid_run {
                self.reduce_to(64 * thresholds.euclid_run);
                continue;
            }
            let goal = length - depth(length, ROUNDS_SHARE);
            if !self.needs_division()
                && (self.run_on_limbs(goal, TRIAL_ROUNDS) || lengths(&self.values)[0] <= goal)
                && let Some(digits) = self.run_into_digits(goal, applications)
            {
                return Some(Ordinary::InDigits(digits));
            }
            self.order();
            self.divide_below(length, 0);
        }
        None
    }
}
