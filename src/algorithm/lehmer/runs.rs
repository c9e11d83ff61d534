//! Runs of rounds, on limbs or on redundant digits.
//!
//! A run ends when both values are down to a goal, when a quotient is large, or when its room on the tape is used up.
//! It leaves the values in any order and with any signs. Their length is not measured on the way: each round gives
//! a bound on it.

use super::round::{NARROW, Round, WIDE, can_start, round};
use super::{Lehmer, Tape, lengths, tape};
use crate::arith::{DigitPair, LimbPair, Matrix};
use crate::simd::{Isa, Rows, Simd, dispatch, kernel::digits::StridedSweep, scalar};

/// Rounds take off 47 bits or more on average (section 5 of docs/algorithm.md), so a run that averages less than this
/// is rare. It only has to come back for more room.
const SLOW_ROUND_BITS: usize = 40;

/// Those of a usual round on digits, each of which has a stride of the sweep beside it.
const DIVISIONS: usize = 6;

/// Bits that a leaf's run keeps below those that decide its steps. They are for what the digits that are left behind would
/// have carried: two digits' worth, in each of many rounds. Section 6 says why an error there costs only progress.
const ROUGH_MARGIN_BITS: usize = 3 * 64;

/// Room for the rounds from `bits` to `goal`, with a part of one at each end.
pub(super) const fn room(bits: usize, goal: usize) -> usize {
    bits.saturating_sub(goal) / SLOW_ROUND_BITS + 2
}

#[derive(Clone, Copy)]
pub(super) struct Run {
    pub rounds: usize,
    /// Both values are now at most 2 to this power in size.
    pub bits: usize,
}

/// At most `most` rounds on values of at most 2^`bits` in size. `record` takes as many of them as it has room for.
pub(super) fn on_limbs(
    isa: Isa,
    pair: &mut LimbPair,
    bits: usize,
    goal: usize,
    most: usize,
    record: &mut [[u64; 4]],
) -> Run {
    scalar!(isa, {
        let mut run = Run { rounds: 0, bits };
        while run.bits > goal
            && run.rounds < most
            && let Some(Round { matrix, progress }) = round::<WIDE>(pair.leading(run.bits), || ())
        {
            let sizes = matrix.sizes();
            if let Some(entry) = record.get_mut(run.rounds) {
                *entry = tape::pack(&sizes);
            }
            run = Run { rounds: run.rounds + 1, bits: run.bits.saturating_sub(progress) };
            pair.apply_within(&sizes, run.bits);
        }
        run
    })
}

impl<'c> Lehmer<'c> {
    /// Takes at most `most` rounds, and says whether another could follow.
    pub(super) fn run_on_limbs(&mut self, goal: usize, most: usize) -> bool {
        let Self { values, tape, .. } = self;
        let (isa, bits) = (values[0].context().isa, lengths(values)[0]);
        let most = most.min(room(bits, goal));
        let record = tape.as_mut().map_or(&mut [][..], |tape| tape.start_run(most));
        let (run, may_go_on) = LimbPair::with(values, 0, |pair| {
            let run = on_limbs(isa, pair, bits, goal, most, record);
            (run, run.rounds == most && run.bits > goal && can_start(&pair.leading(run.bits)))
        });
        values[0].context().count_work(run.rounds, bits / 64);
        tape.iter_mut().for_each(|tape| tape.end_run(most, run.rounds, false));
        may_go_on
    }

    /// Says whether the rounds reached `goal`.
    pub(super) fn run_on_digits(&mut self, goal: usize) -> bool {
        dispatch!(self.values[0].context().isa, |simd| self.run_on::<_, false>(simd.rows(), goal, None))
    }

    /// The matrix of rounds that reach `goal`. Only the bits that decide them are kept right, and the values are not
    /// written back. Rounds that stop sooner are recorded instead.
    pub(super) fn leaf_on_digits(&mut self, goal: usize) -> Option<Matrix<'c>> {
        let mut steps = self.matrix();
        if dispatch!(self.values[0].context().isa, |simd| self.run_on::<_, true>(
            simd.rows(),
            goal,
            Some(&mut steps)
        )) {
            return Some(steps);
        }
        self.tape.insert(Tape::new(self.values[0].context())).push_matrix(&steps);
        None
    }

    #[inline(always)]
    fn run_on<S: Rows, const LEAF: bool>(&mut self, simd: S, goal: usize, leaf: Option<&mut Matrix>) -> bool {
        let Self { values, tape, .. } = self;
        let (mut bits, mut rounds) = (lengths(values)[0], 0);
        let (most, mut tape) = (room(bits, goal), tape.as_mut().filter(|_| !LEAF));
        let record = tape.as_mut().map_or(&mut [][..], |tape| tape.start_run(most));
        let mut memory = DigitPair::<S>::memory(values, 0);
        let mut pair = DigitPair::new(simd, values, &mut memory);
        let mut memories =
            leaf.as_ref().map(|steps| steps.0.each_ref().map(|column| DigitPair::<S>::memory(column, most)));
        let mut columns = None;
        if let (Some(Matrix([first, second])), Some([x, y])) = (&leaf, &mut memories) {
            columns = Some([DigitPair::new(simd, first, x), DigitPair::new(simd, second, y)]);
        }
        // The steps to come depend on as many bits below the goal as are above it.
        let mirror = if LEAF { (2 * goal).saturating_sub(ROUGH_MARGIN_BITS) } else { 0 };
        let mut next = round::<NARROW>(pair.leading(bits), || ());
        while let Some(Round { matrix, progress }) = next.filter(|_| bits > goal && rounds < most) {
            if let Some(entry) = record.get_mut(rounds) {
                *entry = bytemuck::cast(matrix.0);
            }
            (bits, rounds) = (bits.saturating_sub(progress), rounds + 1);
            let (leading, rest) = pair.apply_within(simd, &matrix, mirror.saturating_sub(bits)..bits);
            let parts = match &mut columns {
                Some([first, second]) if LEAF => [first.prepare_whole(), second.prepare_whole(), rest.blocks],
                _ => [rest.blocks, &mut [], &mut []],
            };
            let mut strides = StridedSweep::new(rest.sweep, parts, DIVISIONS);
            next = round::<NARROW>(
                leading,
                #[inline(always)]
                || strides.stride(),
            );
            strides.finish().carry_into(rest.above);
        }
        values[0].context().count_work(rounds, values[0].len());
        if !LEAF || bits > goal {
            pair.store_within(values, bits);
        }
        if let (Some(Matrix([first, second])), Some([x, y])) = (leaf, columns) {
            x.store(first);
            y.store(second);
        }
        tape.iter_mut().for_each(|tape| tape.end_run(most, rounds, true));
        bits <= goal
    }
}
