//! Divide and conquer over Euclid's steps: those that take off n bits depend on the leading 2n.
//!
//! Everything below the top works on approximations, and its errors can only cost progress. The top applies the
//! matrix to the whole values, exactly.

use super::{Lehmer, ROUND_BITS, lengths};
use crate::arith::{Int, Matrix, Prepared};

/// Leading bits that are kept beyond twice the progress.
const GUARD_BITS: usize = 64;

/// Steps shrink the values as much as their entries grow, but for less than this. docs/algorithm.md says why.
const EXCESS_BITS: usize = 16;

/// Progress for each limb of a leaf. It leaves room for the guard limbs in transforms of 2^k limbs.
const BITS_PER_LIMB: usize = 61;

/// Divisions and short runs that each get passes of their own. Any more are gathered recursively.
const DIRECT_STEPS: usize = 4;

/// The most progress of such a run.
const SHORT_RUN_BITS: usize = 1024;

/// Two halves do for most nodes. With large quotients each may need a division before it and after.
const MOST_STEPS_IN_NODE: usize = 6;

/// A large quotient is looked for in this share of the length.
const LOOK_SHARE: usize = 64;

/// The driver takes off up to a quarter of the length at a time, or two fifths with cofactors. Longer steps add a level of
/// recursion, and shorter ones add passes over the values and cofactors.
fn driver_bits(length: usize, has_cofactors: bool) -> usize {
    if has_cofactors { length / 5 * 2 } else { length / 4 }
}

impl Lehmer<'_> {
    /// Takes steps, in quasi-linear time, until b is too short for the recursion.
    #[inline]
    pub fn shorten(&mut self) {
        let thresholds = &self.values[0].context().thresholds;
        let limbs =
            if self.tape.is_some() { thresholds.extended_recursion } else { thresholds.recursion }.max(4);
        if self.values[1].len() >= limbs {
            self.take_direct_steps(limbs);
            while self.values[1].len() >= limbs {
                self.take_long_step();
            }
        }
    }

    /// Takes steps, in quasi-linear time, until b is too short for the recursion or a short run from `goal` bits.
    pub(super) fn shorten_to(&mut self, goal: usize) {
        let limbs = self.values[0].context().thresholds.extended_recursion.max(4);
        while self.values[1].len() >= limbs && self.values[1].bits() > goal + SHORT_RUN_BITS {
            let length = self.values[0].bits();
            self.take_step_of(
                if 2 * goal >= length { length - goal } else { driver_bits(length, true) },
                goal,
            );
        }
    }

    /// Takes steps for as long as a large quotient lies shortly ahead, and b has `limbs` limbs.
    /// Steps from the low end cannot see such a quotient, and would destroy it.
    pub fn pass_large_quotients(&mut self, limbs: usize) {
        self.take_direct_steps(limbs);
        while self.values[1].len() >= limbs {
            // Without such a quotient the steps make three quarters of the progress that is asked for, or more.
            let depth = self.values[0].bits() / LOOK_SHARE + 2 * ROUND_BITS;
            if gather(&self.values, 2 * depth).bits() > depth {
                return;
            }
            self.take_long_step();
        }
    }

    /// Spares the recursion's overhead to values that are only a few steps from being short.
    fn take_direct_steps(&mut self, limbs: usize) {
        for _ in 0..DIRECT_STEPS {
            let length = self.values[0].bits();
            let progress = SHORT_RUN_BITS.min(length / LOOK_SHARE);
            if self.values[1].len() < limbs {
                return;
            } else if self.needs_division() {
                self.divide();
            } else if rounds_stop_within(&self.values, progress) {
                self.run_on_limbs(length - progress, usize::MAX);
                self.order();
            } else {
                return;
            }
        }
    }

    fn take_long_step(&mut self) {
        self.take_step_of(driver_bits(self.values[0].bits(), self.tape.is_some()), 0);
    }

    /// One long matrix that takes off up to `wanted` bits, or one division with a quotient that is long enough to stand
    /// for it. b has more than `goal` bits.
    fn take_step_of(&mut self, wanted: usize, goal: usize) {
        let ([length, shorter], leaf) = (lengths(&self.values), leaf_bits(&self.values[0]));
        let progress = (leaf << (wanted / leaf).max(1).ilog2()).min(length - goal);
        if length - shorter < progress / 2 {
            let matrix = gather(&self.values, progress);
            [self.values] = matrix.apply([&self.values], 0..usize::MAX);
            if let Some(tape) = &mut self.tape {
                tape.push_matrix(&matrix);
            }
            self.order();
            debug_assert!(self.values[0].bits() + matrix.bits() <= length + EXCESS_BITS);
        }
        self.divide_below(length, goal);
    }
}

/// Whether rounds stop at a large quotient within `progress` bits. A copy of the leading bits tells.
fn rounds_stop_within(values: &[Int; 2], progress: usize) -> bool {
    let goal = progress + 2 * ROUND_BITS;
    let dropped = values[0].bits().saturating_sub(progress + goal);
    let mut leading = Lehmer::new(values.each_ref().map(|value| value.shifted_right(dropped)), false);
    leading.run_on_limbs(goal, usize::MAX);
    lengths(&leading.values)[0] > goal
}

fn leaf_bits(value: &Int) -> usize {
    BITS_PER_LIMB * value.context().thresholds.recursion_leaf.clamp(2, 1 << 20)
}

/// Steps that take nearly `progress` bits off values of any sign and order, or stop before a quotient that would
/// take off more.
fn gather<'c>(values: &[Int<'c>; 2], progress: usize) -> Matrix<'c> {
    let (cx, [length, _]) = (values[0].context(), lengths(values));
    let dropped = length.saturating_sub(2 * progress + GUARD_BITS) / 64 * 64;
    let mut values = values.each_ref().map(|value| value.shifted_right(dropped));
    let mut goal = (length - dropped).saturating_sub(progress);
    if progress <= leaf_bits(&values[0]) {
        return leaf(values, goal + ROUND_BITS);
    }
    let mut total: Option<Prepared> = None;
    for _ in 0..MOST_STEPS_IN_NODE {
        let [length, shorter] = lengths(&values);
        if shorter <= goal + ROUND_BITS {
            break;
        }
        let step = if length - shorter >= progress / 4 {
            division(values.clone())
        } else {
            gather(&values, (length - goal).min(progress / 2))
        };
        let expected = length.saturating_sub(step.bits());
        if expected <= goal + progress / 4 {
            return if let Some(earlier) = total { earlier.then(&step) } else { step };
        }
        // What the steps cancel at the top, and what their errors spoil at the bottom, is left out.
        let window =
            (2 * goal).saturating_sub(expected + GUARD_BITS) / 64..(expected + EXCESS_BITS + 64) / 64;
        let mut step = Prepared::new(step);
        values = step.apply(&values, window.clone());
        values.iter_mut().for_each(|value| value.wrap(64 * window.len()));
        goal -= 64 * window.start;
        total =
            Some(if let Some(earlier) = total { Prepared::new(earlier.then(&step.matrix)) } else { step });
    }
    total.map_or_else(|| Matrix::identity(cx), |total| total.matrix)
}

fn leaf<'c>(values: [Int<'c>; 2], goal: usize) -> Matrix<'c> {
    let mut lehmer = Lehmer::new(values, true);
    if !(lehmer.is_long() && lehmer.run_on_digits(goal, true)) {
        lehmer.order();
        lehmer.reduce_to(goal);
    }
    lehmer.matrix()
}

fn division<'c>(values: [Int<'c>; 2]) -> Matrix<'c> {
    let mut lehmer = Lehmer::new(values, true);
    lehmer.divide();
    lehmer.matrix()
}
