//! Look-ups of reduced bases, applied to plain limbs: the fastest way through operands of a few limbs.

use super::table::{Chain, ReducedBases, Table, refresh};
use super::{Pair, word};
use crate::arith::WordMatrix;

/// As many look-ups as one word decides.
const LOOK_UPS: u32 = 5;
const PART: u32 = LOOK_UPS * ReducedBases::HALVINGS;

/// Values of up to this many bits are left to the binary GCD on words.
const WORD_BITS: usize = 62;

/// Reduces a pair whose a is odd to (gcd, 0). It stops early if the low word of b is zero, or if the operands
/// are slow to shrink.
pub fn reduce(pair: &mut Pair) {
    debug_assert!(pair.a().is_odd());
    let has_cofactors = pair.has_cofactors();
    pair.apply_while(
        2 * pair.len() + 2,
        #[inline(always)]
        |values| {
            let (low, left) = (values.words_at(0), values.bits().saturating_sub(WORD_BITS));
            if low[1] == 0 {
                return None;
            }
            if left == 0 && has_cofactors {
                let (_, x, y) = word::xgcd(low[0].unsigned_abs(), low[1].unsigned_abs());
                return Some((WordMatrix([[x * low[0].signum(), y * low[1].signum()], [0, 0]]), 0));
            }
            if left == 0 {
                values.set_words([word::gcd(low[0].unsigned_abs(), low[1].unsigned_abs()), 0]);
                return None;
            }
            let first = Chain::new(ReducedBases, low).gather(LOOK_UPS, || ());
            let next = refresh(&first, low, PART, values.words_at(PART));
            // A part takes off about half as many bits as it has halvings.
            if left < PART as usize / 2 || next[1] == 0 {
                return Some((first, PART));
            }
            let second = Chain::new(ReducedBases, next).gather(LOOK_UPS, || ());
            Some(first.then_within(&second, 63).map_or((first, PART), |both| (both, 2 * PART)))
        },
    );
}
