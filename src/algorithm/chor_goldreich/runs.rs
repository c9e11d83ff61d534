//! Chor and Goldreich's algorithm: table look-ups gathered into wide matrices, which vectors apply to
//! redundant digits.
//!
//! Each look-up waits for the one before, and the vector unit uses those waits to apply the last round's matrix.
//! The look-ups keep their own copy of the low bits, and read the digits only halfway through a round.

use super::round::{Chain, PART};
use super::table::HALVINGS;
use super::watch::Watch;
use crate::algorithm::Pair;
use crate::arith::{DigitPair, Int, Matrix, Window, WordMatrix};
use crate::simd::kernel::digits::{StridedSweep, Sweep};
use crate::simd::{Rows, Simd, dispatch};

/// Random operands take 2.13 halvings a bit (section 1 of docs/algorithm.md). This is a tenth more.
const HALVINGS_PER_LIMB: usize = 150;

/// Halvings in a round of a leaf.
pub const LEAF_ROUND: usize = Chain::<(), true>::ROUND as usize;

/// Runs at least one round on a pair whose a is odd, and leaves its values with any signs. It goes on until a long run of
/// b's low bits is zero, as it is at the end. The watch is on the values.
pub fn reduce<W: Watch>(pair: &mut Pair) -> W {
    // Memory is sized for this many rounds. Operands that need more come back for them.
    let rounds = pair.len() * HALVINGS_PER_LIMB / Chain::<W, false>::ROUND as usize + 2;
    dispatch!(pair.a().context().isa, |simd| run_on::<_, W, false>(simd.rows(), pair, rounds))
}

/// The matrix of so many rounds, for values whose a is odd. Only the bits that decide them are read. The watch is on its
/// second column.
pub fn leaf<'c, W: Watch>(values: [Int<'c>; 2], rounds: usize) -> (Matrix<'c>, W) {
    let mut pair = Pair::new(values, [true; 2]);
    let watch =
        dispatch!(pair.a().context().isa, |simd| run_on::<_, W, true>(simd.rows(), &mut pair, rounds));
    (pair.into_matrix(), watch)
}

#[inline(always)]
fn run_on<S: Rows, W: Watch, const LEAF: bool>(simd: S, pair: &mut Pair, rounds: usize) -> W {
    debug_assert!(pair.a().is_odd());
    let (cx, len) = (pair.a().context(), pair.len() + pair.cofactor_len());
    let round = Chain::<W, LEAF>::ROUND as usize;
    let chain = Chain::<W, LEAF>::new([pair.a().limb(0) as i64, pair.b().limb(0) as i64]);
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
    if LEAF {
        values.keep_low_bits(rounds * round + 1);
        numbers[0] = None;
    }

    let (done, watch) = Rounds { simd, values, columns }.run(chain, rounds);
    cx.count_work(done, len);
    pair.halvings += done * round;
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
    /// Returns the rounds done, and their watch.
    #[inline(always)]
    fn run<W: Watch, const LEAF: bool>(mut self, mut chain: Chain<W, LEAF>, most: usize) -> (usize, W) {
        let (mut pending, mut halvings, mut rounds) = (WordMatrix::IDENTITY, 0, 0);
        let (mut watch, mut pending_watch) = (W::START, W::START);
        loop {
            let ([(first, first_watch), (second, second_watch)], window) =
                self.round(&mut chain, pending, halvings);
            watch = self.watched(watch, pending_watch);
            if let Some(both) = first.then_within(&second, S::DIGIT_BITS - 1) {
                (pending, halvings) = (both, Chain::<W, LEAF>::ROUND);
                pending_watch = first_watch.then(second_watch, both.0[0][1] < 0);
                chain.refresh(&pending, &window);
            } else {
                self.apply(first, PART * HALVINGS);
                watch = self.watched(watch, first_watch);
                (pending, halvings, pending_watch) =
                    (second, Chain::<W, LEAF>::ROUND - PART * HALVINGS, second_watch);
                chain.refresh(&pending, &self.values.window(halvings));
            }
            rounds += 1;
            if rounds == most || !LEAF && chain.has_run_dry() {
                self.apply(pending, halvings);
                return (rounds, self.watched(watch, pending_watch));
            }
        }
    }

    /// `watch`, after the steps of a matrix that has just been applied.
    #[inline(always)]
    fn watched<W: Watch>(&mut self, watch: W, steps: W) -> W {
        let pair = self.columns[1].as_mut().unwrap_or(self.values);
        watch.then(steps, W::READS_SIGNS && pair.first_is_negative())
    }

    /// Finds the two parts of a round, and applies the last round's matrix in strides between the look-ups.
    #[inline(always)]
    fn round<W: Watch, const LEAF: bool>(
        &mut self,
        chain: &mut Chain<W, LEAF>,
        pending: WordMatrix,
        halvings: u32,
    ) -> ([(WordMatrix, W); 2], Window) {
        let (head, rest) = self.values.prepare_in_two(halvings);
        let mut sweep = Sweep::new(self.simd, pending.0);
        sweep.advance(head.blocks);
        chain.step();
        let parts = match &mut *self.columns {
            [Some(first), Some(second)] => [rest, first.prepare_whole(), second.prepare_whole()],
            [Some(column), None] | [None, Some(column)] => [rest, column.prepare_whole(), &mut []],
            [None, None] => [rest, &mut [], &mut []],
        };
        let mut strides = StridedSweep::new(sweep, parts, Chain::<W, LEAF>::LOOK_UPS as usize - 1);
        // Written out, each stride has branches of its own to be predicted, and each part's first product folds away.
        stride_and_step(&mut strides, chain);
        stride_and_step(&mut strides, chain);
        let window = head.window(Chain::<W, LEAF>::ROUND);
        stride_and_step(&mut strides, chain);
        let first = chain.end_part();
        chain.refresh_halfway(&first.0, &window);
        stride_and_step(&mut strides, chain);
        stride_and_step(&mut strides, chain);
        stride_and_step(&mut strides, chain);
        if LEAF {
            stride_and_step(&mut strides, chain);
        }
        ([first, chain.end_part()], window)
    }

    #[inline(always)]
    fn apply(&mut self, matrix: WordMatrix, halvings: u32) {
        self.values.apply_aside(matrix, halvings);
        for column in self.columns.iter_mut().flatten() {
            column.apply_aside(matrix, 0);
        }
    }
}

#[inline(always)]
fn stride_and_step<S: Rows, W: Watch, const LEAF: bool>(
    strides: &mut StridedSweep<S>,
    chain: &mut Chain<W, LEAF>,
) {
    strides.stride();
    chain.step();
}
