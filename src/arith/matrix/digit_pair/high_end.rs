//! Redundant digits under steps from the high end, which know a bound on the numbers and never halve them.

use super::{DigitPair, LEADING_IN};
use crate::arith::{Int, Leading, WordMatrix};
use crate::simd::Rows;
use core::ops::Range;

impl<S: Rows> DigitPair<'_, S> {
    /// [`DigitPair::apply`] with no halvings, for a matrix that is known to leave both numbers at most 2^`bits.end`
    /// in size. Higher digits are left behind as they are. So are those below `bits.start`, which makes the
    /// numbers approximate.
    #[inline(always)]
    pub fn apply_within(&mut self, simd: S, matrix: &WordMatrix, bits: Range<usize>) {
        let block = |bit: usize| LEADING_IN / Self::WIDTH + bit / (Self::WIDTH * S::DIGIT_BITS as usize);
        self.end = block(bits.end + 1) + 1;
        self.apply_from(simd, matrix, block(bits.start));
    }

    /// For numbers that have not been halved, and are at most 2^bits in size.
    #[inline(always)]
    pub fn leading(&self, bits: usize) -> Leading {
        let position = LEADING_IN * S::DIGIT_BITS as usize + bits;
        let (high, lower) = (self.rough_words_at(position - 62), self.rough_words_at(position - 123));
        Leading { high, low: [lower[0].wrapping_sub(high[0] << 61), lower[1].wrapping_sub(high[1] << 61)] }
    }

    /// Lower digits are worth under 2 together, and higher ones are multiples of 2^64.
    #[inline(always)]
    fn rough_words_at(&self, position: usize) -> [i64; 2] {
        let (width, mut words) = (S::DIGIT_BITS, [0; 2]);
        let (index, below) = (position / width as usize, (position % width as usize) as u32);
        for (word, [low, middle, high]) in words.iter_mut().zip(self.digits(index)) {
            *word = (low >> below).wrapping_add(middle.wrapping_add(high << width) << (width - below));
        }
        words
    }

    /// [`DigitPair::store`] after [`DigitPair::apply_within`].
    #[inline(always)]
    pub fn store_within(self, ints: &mut [Int; 2], bits: usize) {
        self.store(ints);
        ints.iter_mut().for_each(|int| int.wrap(bits + 2));
    }
}
