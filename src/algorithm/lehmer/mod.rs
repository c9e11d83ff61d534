//! Lehmer's method: Euclid's steps found on the leading bits, and gathered into matrices.
//!
//! Each matrix has determinant ±1 even where a quotient is wrong, so nothing is checked and nothing is taken back.
//! The rounds stop short of a large quotient, which is left to a division.

mod recursion;
mod round;
mod runs;
mod table;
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

/// Values of up to this many limbs start on their rounds with no look for a division.
const ONE_RUN_LIMBS: usize = 20;

/// The bits in the longer value and in the shorter.
#[inline(always)]
fn lengths([a, b]: &[Int; 2]) -> [usize; 2] {
    [a.bits().max(b.bits()), a.bits().min(b.bits())]
}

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
        if let Some([a, b]) = self.run_to_words(63) {
            let [mut gcd, _] = self.values;
            gcd.set_u128(word::gcd(a.unsigned_abs() as u64, b.unsigned_abs() as u64).into());
            return gcd;
        }
        self.order();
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
        let words = self.run_to_words(126);
        let row = words.and_then(|words| self.finish_in_words(words)).unwrap_or_else(|| {
            self.order();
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

    /// Takes steps until b has at most `bits` bits, which is under 127, and returns both values if they are that
    /// short. They are left in any order and with any signs: for short values one run does it all, and ordering
    /// them would cost a tenth of the time.
    #[inline]
    fn run_to_words(&mut self, bits: usize) -> Option<[i128; 2]> {
        let [a, b] = &self.values;
        if a.len() <= ONE_RUN_LIMBS && a.len() == b.len() {
            self.run_on_limbs(bits, usize::MAX);
        } else {
            self.reduce_to(bits);
        }
        let [a, b] = &self.values;
        (lengths(&self.values)[0] <= bits).then(|| [a.low_u128() as i128, b.low_u128() as i128])
    }

    /// Leaves the gcd of these words in a, and returns its cofactors, for most words.
    #[inline]
    fn finish_in_words(&mut self, [a, b]: [i128; 2]) -> Option<[i128; 2]> {
        let size = |word: i128| (word != 0).then_some(word.unsigned_abs());
        let (gcd, x, y) = two_words::xgcd(self.values[0].context().isa, size(a)?, size(b)?)?;
        self.values[0].set_u128(gcd.into());
        Some([if a < 0 { -x } else { x }, if b < 0 { -y } else { y }])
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
