//! Lehmer's method: Euclid's steps found on the leading bits, and gathered into matrices.
//!
//! Each matrix has determinant ±1 even where a quotient is wrong, so nothing is checked and nothing is taken back.
//! The rounds stop short of a large quotient, which is left to a division.

mod cells;
mod recursion;
mod round;
mod runs;
mod tape;
#[cfg(test)]
mod tests;
pub mod two_words;

use super::word;
use crate::arith::{Int, Matrix};
use tape::Tape;

/// A gap in length from which a quotient is too large for a round.
const LARGE_QUOTIENT_BITS: usize = 22;

/// More than a round ever takes off.
const ROUND_BITS: usize = 56;

/// Rounds on limbs after each division. Where another follows soon, they save converting to digits and back.
const TRIAL_ROUNDS: usize = 3;

/// Two values on their way to (gcd, 0). Between steps a ≥ b ≥ 0.
pub struct Lehmer<'c> {
    values: [Int<'c>; 2],
    /// The steps so far, if cofactors are wanted.
    tape: Option<Tape<'c>>,
}

impl<'c> Lehmer<'c> {
    #[inline]
    pub fn new(values: [Int<'c>; 2], is_recorded: bool) -> Self {
        let tape = is_recorded.then(|| Tape::new(values[0].context()));
        let mut lehmer = Self { values, tape };
        lehmer.order();
        lehmer
    }

    /// The values, the larger first.
    pub fn into_values(self) -> [Int<'c>; 2] {
        self.values
    }

    /// Restores a ≥ b ≥ 0.
    #[inline]
    fn order(&mut self) {
        let [a, b] = &mut self.values;
        let negated = [a.make_positive(), b.make_positive()];
        let is_swapped = a < b;
        if is_swapped {
            self.values.swap(0, 1);
        }
        if let Some(tape) = &mut self.tape {
            tape.push_order(negated, is_swapped);
        }
    }

    /// (a, b) becomes (b, a mod b), for b > 0.
    fn divide(&mut self) {
        let [a, b] = &mut self.values;
        match &mut self.tape {
            Some(tape) => tape.push_quotient(&a.divide(b)),
            None => a.reduce(b),
        }
        self.values.swap(0, 1);
    }

    /// Whether the next quotient or the one after it is large. One quotient costs far less than a round.
    #[inline]
    fn needs_division(&self) -> bool {
        let position = self.values[0].bits().saturating_sub(64);
        let (a, b) = (self.values[0].word_at(position), self.values[1].word_at(position));
        b <= a >> LARGE_QUOTIENT_BITS || a % b <= b >> LARGE_QUOTIENT_BITS
    }

    /// The gcd, in quadratic time.
    #[inline]
    pub fn gcd(mut self) -> Int<'c> {
        self.reduce_to(64);
        let [mut a, b] = self.values;
        if let &[word] = b.limbs() {
            a.set_u128(word::gcd_with(&a, word).into());
        }
        a
    }

    /// The gcd, in quadratic time, of values whose steps are recorded. The function gives its cofactors, which are
    /// nearly always the least.
    #[inline]
    pub fn extended_gcd(mut self) -> (Int<'c>, impl FnOnce() -> [Int<'c>; 2]) {
        self.reduce_to(128);
        let row = self.finish_in_words().unwrap_or_else(|| {
            // The quotient by 1 would serve only the cofactors of zero.
            self.reduce_to(1);
            if self.values[1].is_zero() {
                return [1, 0];
            }
            self.values.swap(0, 1);
            [0, 1]
        });
        let Self { values: [gcd, _], tape } = self;
        (gcd, move || tape.expect("the steps were recorded").cofactors(row))
    }

    /// Leaves the gcd in a and returns its cofactors, for most values of two words.
    #[inline]
    fn finish_in_words(&mut self) -> Option<[i128; 2]> {
        let [a, b] = &mut self.values;
        if a.len() > 2 || b.is_zero() {
            return None;
        }
        let (gcd, x, y) = two_words::xgcd(a.context().isa, a.low_u128(), b.low_u128())?;
        a.set_u128(gcd.into());
        Some([x, y])
    }

    /// The product of the steps that were recorded.
    fn into_matrix(self) -> Matrix<'c> {
        self.tape.expect("the steps were recorded").matrix()
    }

    #[inline]
    fn is_long(&self) -> bool {
        self.values[0].len() >= self.values[0].context().thresholds.redundant_digits
    }

    /// Takes steps until b has at most `goal` bits.
    fn reduce_to(&mut self, goal: usize) {
        let digits_goal = goal.max(self.values[0].context().thresholds.redundant_digits.saturating_mul(32));
        while self.values[1].bits() > goal {
            let length = self.values[0].bits();
            if !self.needs_division() {
                if !self.is_long()
                    || self.run_on_limbs(goal, TRIAL_ROUNDS) && self.run_on_digits(digits_goal, false)
                {
                    self.run_on_limbs(goal, usize::MAX);
                }
                self.order();
            }
            self.divide_below(length, goal);
        }
    }

    /// Divides until a is shorter than `length` bits or b is down to `goal`. So the work ends, whatever rounds do.
    #[inline]
    fn divide_below(&mut self, length: usize, goal: usize) {
        while self.values[0].bits() >= length && self.values[1].bits() > goal {
            self.divide();
        }
    }
}
