//! Look-ups of reduced bases, applied to plain limbs: the fastest way through operands of a few limbs.

use super::Pair;
use super::table::{Chain, ReducedBases, Table, refresh};

/// As many look-ups as one word decides.
pub const LOOK_UPS: u32 = 5;
pub const PART: u32 = LOOK_UPS * ReducedBases::HALVINGS;

/// Reduces a pair whose a is odd, until it is down to `bits` bits or the low word of b is zero.
/// Operands that are slow to shrink may come back sooner.
pub fn reduce(pair: &mut Pair, bits: usize) {
    debug_assert!(pair.a().is_odd());
    pair.apply_while(
2 * pair.len() + 2,
        #[inline(always)]
        |values| {
            let (low, left) = (values.words_at(0), values.bits().saturating_sub(bits));
            if left == 0 || low[1] == 0 {
                return None;
            }
            let first = Chain::new(ReducedBases, low).gather(LOOK_UPS);
            let next = refresh(&first, low, PART, values.words_at(PART));
            // A part takes off about half as many bits as it has halvings.
            if left < PART as usize / 2 || next[1] == 0 {
                return Some((first, PART));
            }
            let second = Chain::new(ReducedBases, next).gather(LOOK_UPS);
            Some(first.then_within(&second, 63).map_or((first, PART), |both| (both, 2 * PART)))
        },
    );
}
