//! Redundant digits under steps from the low end, which read the bits just above the point.

use super::{DigitPair, GUARD_BITS, LEADING_IN};
use crate::arith::digits::word_from_bit;
use crate::simd::Rows;

impl<S: Rows> DigitPair<'_, S> {
    /// From now on only the low `bits` bits of these fresh numbers are kept right.
    #[inline(always)]
    pub fn keep_low_bits(&mut self, bits: usize) {
        self.limit = (LEADING_IN + bits.div_ceil(S::DIGIT_BITS as usize)).div_ceil(Self::WIDTH);
    }

    #[inline(always)]
    pub fn window(&self) -> Window {
        let width = S::DIGIT_BITS;
        debug_assert!(self.point + Window::REACH + Window::BITS <= 4 * width);
        let mut bytes = [[0; 32]; 2];
        for (bytes, digits) in bytes.iter_mut().zip(self.digits::<4>(self.lowest)) {
            let mut digit = digits[0] + (1 << (GUARD_BITS - 1));
            for (i, limb) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
                let next = digits.get(i + 1).map_or(0, |&next| next + (digit >> width));
                let used = i as u32 * (64 - width);
                *limb = ((digit as u64 & ((1 << width) - 1)) >> used | (next as u64) << (width - used))
                    .to_le_bytes();
                digit = next;
            }
        }
        Window { bytes, point: self.point }
    }
}

/// The low bits of two numbers, with their carries propagated.
pub struct Window {
    bytes: [[u8; 32]; 2],
    point: u32,
}

impl Window {
    /// Bits of each word that are right.
    pub const BITS: u32 = 57;
    /// The highest position that can be read.
    pub const REACH: u32 = 88;

    #[inline(always)]
    pub fn words_at(&self, position: u32) -> [i64; 2] {
        debug_assert!(position <= Self::REACH);
        let position = (self.point % 64 + position) as usize;
        [word_from_bit(&self.bytes[0], position) as i64, word_from_bit(&self.bytes[1], position) as i64]
    }
}
