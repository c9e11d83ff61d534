//! Chor and Goldreich's algorithm: table look-ups gathered into wide matrices, which vectors apply to
//! redundant digits.
//!
//! Each look-up waits for the one before, and the vector unit uses those waits to apply the last round's matrix.
//! The look-ups keep their own copy of the low bits, and read the digits only halfway through a round.

use super::round::{Chain, PARTS, PlusMinus, ROUND};
use super::table::HALVINGS;
use super::watch::Watch;
use crate::algorithm::Pair;
use crate::arith::{DigitPair, Window, WordMatrix};
use crate::simd::kernel::digits::{Sweep, Tour};
use crate::simd::{Rows, Simd, dispatch};

/// Random operands take 2.05 halvings a bit (section 1 of docs/algorithm.md). This is a tenth more.
const HALVINGS_PER_LIMB: usize = 143;

/// In each part of a round.
const LOOK_UPS: [u32; 2] = [PARTS[0] / HALVINGS, PARTS[1] / HALVINGS];

/// When the rounds end.
#[derive(Clone, Copy)]
pub enum Until {
    /// When a long run of b's low bits is zero, as it is at the end.
    Zeros,
    /// After this many rounds. Only the bits that decide them are read, and the values are left as they were.
    Rounds(usize),
}

/// Runs at least one round on a pair whose a is odd, and leaves its values with any signs. The watch is on the second
/// column if that is tracked, and else on the values.
pub fn reduce<W: Watch>(pair: &mut Pair, table: &mut PlusMinus, until: Until) -> W {
    dispatch!(pair.a().context().isa, |simd| reduce_on(simd.rows(), pair, table, until))
}

#[inline(always)]
fn reduce_on<S: Rows, W: Watch>(simd: S, pair: &mut Pair, table: &mut PlusMinus, until: Until) -> W {
    debug_assert!(pair.a().is_odd());
    // Memory is sized for this many rounds. Operands that need more come back for them.
    let rounds = match until {
        Until::Zeros => pair.len() * HALVINGS_PER_LIMB / ROUND as usize + 2,
        Until::Rounds(rounds) => rounds,
    };
    let (cx, len) = (pair.a().context(), pair.len() + pair.cofactor_len());
    let chain = Chain::new(*table, [pair.a().limb(0) as i64, pair.b().limb(0) as i64]);
    let [first, second] = &mut pair.columns;
    let mut numbers = [Some(&mut pair.values), first.as_mut(), second.as_mut()];
    let mut memory = numbers.each_ref().map(|ints| Some(DigitPair::<S>::memory(ints.as_ref()?, 2 * rounds)));
    let mut digits = [None, None, None];
    for ((digits, ints), memory) in digits.iter_mut().zip(&numbers).zip(&mut memory) {
        if let (Some(ints), Some(memory)) = (ints, memory) {
            *digits = Some(DigitPair::new(simd, ints, memory));
        }
    }
    let [Some(values), columns @ ..] = &mut digits else { return W::START };
    if let Until::Rounds(_) = until {
        values.keep_low_bits(rounds * ROUND as usize + 1);
        numbers[0] = None;
    }

    let (done, watch);
    (*table, done, watch) = Rounds { simd, values, columns }.run(chain, rounds, until);
    cx.count_work(done, len);
    pair.halvings += done * ROUND as usize;
    for (digits, ints) in digits.into_iter().zip(numbers) {
        if let (Some(digits), Some(ints)) = (digits, ints) {
            digits.store(ints);
        }
    }
    watch
}

struct Rounds<'a, 'm, S: Rows> {
    simd: S,
    values: &'a mut DigitPair<'m, S>,
    columns: &'a mut [Option<DigitPair<'m, S>>; 2],
}

impl<S: Rows> Rounds<'_, '_, S> {
    /// Returns the table's state, the rounds done, and their watch.
    #[inline(always)]
    fn run<W: Watch>(mut self, mut chain: Chain<W>, most: usize, until: Until) -> (PlusMinus, usize, W) {
        let (mut pending, mut halvings, mut rounds) = (WordMatrix::IDENTITY, 0, 0);
        let (mut watch, mut pending_watch) = (W::START, W::START);
        loop {
            let ((first, first_watch), second, window) = self.round(&mut chain, pending, halvings);
            watch = self.watched(watch, pending_watch);
            // Entries of two bits less than a digit keep a row within the bound of section 3.
            if let Some(both) = first.then_within(&second, S::DIGIT_BITS - 2) {
                (pending, halvings) = (both, ROUND);
                pending_watch = first_watch.then(chain.take_watch(), both.0[0][1] < 0);
                chain.refresh(&pending, &window);
            } else {
                self.apply(first, PARTS[0]);
                watch = self.watched(watch, first_watch);
                (pending, halvings, pending_watch) = (second, PARTS[1], chain.take_watch());
                chain.refresh(&pending, &self.values.window(halvings));
            }
            rounds += 1;
            if rounds == most || matches!(until, Until::Zeros) && chain.has_run_dry() {
                self.apply(pending, halvings);
                return (chain.table, rounds, self.watched(watch, pending_watch));
            }
        }
    }

    /// `watch`, after the steps of a matrix that has just been applied.
    #[inline(always)]
    fn watched<W: Watch>(&self, watch: W, steps: W) -> W {
        let pair = self.columns[1].as_ref().unwrap_or(self.values);
        watch.then(steps, W::READS_SIGNS && pair.first_is_negative())
    }

    /// Finds the two parts of a round, and applies the last round's matrix in strides between the look-ups.
    #[inline(always)]
    fn round<W: Watch>(
        &mut self,
        chain: &mut Chain<W>,
        pending: WordMatrix,
        halvings: u32,
    ) -> ((WordMatrix, W), WordMatrix, Window) {
        let mut sweep = Sweep::new(self.simd, pending.0);
        let (head, rest) = self.values.prepare_in_two(halvings);
        chain.step();
        sweep.advance(head.blocks);
        let parts = match &mut *self.columns {
            [Some(first), Some(second)] => [rest, first.prepare_whole(), second.prepare_whole()],
            [Some(column), None] | [None, Some(column)] => [rest, column.prepare_whole(), &mut []],
            [None, None] => [rest, &mut [], &mut []],
        };
        let mut tour = Tour::new(sweep, parts, (LOOK_UPS[0] + LOOK_UPS[1] - 1) as usize);
        for _ in 1..LOOK_UPS[0] {
            chain.step();
            tour.stride();
        }
        let (first, window) = (chain.matrix(PARTS[0]), head.window(ROUND));
        chain.refresh_halfway(&first, &window);
        let first = (first, chain.take_watch());
        for _ in 0..LOOK_UPS[1] {
            tour.stride();
            chain.step();
        }
        (first, chain.matrix(PARTS[1]), window)
    }

    #[inline(always)]
    fn apply(&mut self, matrix: WordMatrix, halvings: u32) {
        self.values.apply_aside(matrix, halvings);
        for column in self.columns.iter_mut().flatten() {
            column.apply_aside(matrix, 0);
        }
    }
}
