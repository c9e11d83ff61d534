//! Runs of rounds, on limbs or on redundant digits.
//!
//! A run ends when both values are down to a goal, when a quotient is large, or when its room on the tape is used up.
//! It leaves the values in any order and with any signs. Their length is not measured on the way: each round gives
//! a bound on it.

use super::round::{NARROW, Round, WIDE, can_start, round};
use super::{Lehmer, lengths, tape};
use crate::arith::{DigitPair, LimbPair};
use crate::simd::{Isa, Rows, Simd, dispatch, scalar};

/// Rounds take off 47 bits or more on average (section 5 of docs/algorithm.md), so a run that averages less than this
/// is rare. It only has to come back for more room.
const SLOW_ROUND_BITS: usize = 40;

/// Bits that a rough run keeps below those that decide its steps. They are for what the digits that are left behind would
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

impl Lehmer<'_> {
    /// Takes at most `most` rounds, and says whether another could follow.
    pub(super) fn run_on_limbs(&mut self, goal: usize, most: usize) -> bool {
        let Self { values, tape } = self;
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

    /// Says whether the rounds reached `goal`. If `is_rough`, only the bits that decide them are kept right, and
    /// values that reach the goal are not written back.
    pub(super) fn run_on_digits(&mut self, goal: usize, is_rough: bool) -> bool {
        dispatch!(self.values[0].context().isa, |simd| self.run_on(simd.rows(), goal, is_rough))
    }

    #[inline(always)]
    fn run_on<S: Rows>(&mut self, simd: S, goal: usize, is_rough: bool) -> bool {
        let Self { values, tape } = self;
        let (mut bits, mut rounds) = (lengths(values)[0], 0);
        let most = room(bits, goal);
        let record = tape.as_mut().map_or(&mut [][..], |tape| tape.start_run(most));
        let mut memory = DigitPair::<S>::memory(values, 0);
        let mut pair = DigitPair::new(simd, values, &mut memory);
        // The steps to come depend on as many bits below the goal as are above it.
        let mirror = if is_rough { (2 * goal).saturating_sub(ROUGH_MARGIN_BITS) } else { 0 };
        let mut next = round::<NARROW>(pair.leading(bits), || ());
        while let Some(Round { matrix, progress }) = next.filter(|_| bits > goal && rounds < most) {
            if let Some(entry) = record.get_mut(rounds) {
                *entry = bytemuck::cast(matrix.0);
            }
            (bits, rounds) = (bits.saturating_sub(progress), rounds + 1);
            let (leading, mut rest) = pair.apply_within(simd, &matrix, mirror.saturating_sub(bits)..bits);
            rest.do_half();
            next = round::<NARROW>(
                leading,
                #[inline(always)]
                || rest.finish(),
            );
        }
        values[0].context().count_work(rounds, values[0].len());
        if !is_rough || bits > goal {
            pair.store_within(values, bits);
        }
        tape.iter_mut().for_each(|tape| tape.end_run(most, rounds, true));
        bits <= goal
    }
}
