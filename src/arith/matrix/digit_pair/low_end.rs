//! Redundant digits under steps from the low end, which read the bits just above the point.

use super::{DigitPair, LEADING_IN, MOST_READ};
use crate::arith::limbs::{funnel, join};
use crate::simd::{Rows, kernel::digits::OddEven, opaque};

/// Two numbers over a power of two, each modulo 2^64 and with 64 bits of fraction.
///
/// They are within 3 in the last place, or within 2^(2−D) of the point's worth if that is more.
pub struct Window(pub [u128; 2]);

impl<S: Rows> DigitPair<'_, S> {
    /// The blocks, from the first of a sweep, that a window reaches after as many halvings as fill two digits, and as
    /// far above the point again.
    const WINDOW_BLOCKS: usize = (Self::WIDTH + 4 + MOST_READ).div_ceil(Self::WIDTH);

    /// From now on only the low `bits` bits of these fresh numbers are kept right.
    #[inline(always)]
    pub fn keep_low_bits(&mut self, bits: usize) {
        self.limit = (LEADING_IN + bits.div_ceil(Self::D)).div_ceil(Self::WIDTH);
    }

    /// [`DigitPair::prepare`], split after about a third that holds the next window, or else at the end.
    #[inline(always)]
    pub fn prepare_in_two(&mut self, halvings: u32, at_once: bool) -> (&mut [OddEven<S>], &mut [OddEven<S>]) {
        let blocks = self.prepare(halvings);
        let first =
            if at_once { blocks.len() } else { (blocks.len() / 4 + Self::WINDOW_BLOCKS).min(blocks.len()) };
        blocks.split_at_mut(first)
    }

    /// The last `count` of the blocks that were prepared.
    #[inline(always)]
    pub fn top_blocks(&mut self, count: usize) -> &mut [OddEven<S>] {
        &mut self.blocks[self.end - count..self.end]
    }

    /// The sign of the first number, which is exact or at least 1 in size.
    #[inline(always)]
    pub fn first_is_negative(&self) -> bool {
        /// Lower digits together are worth less than this.
        const DECISIVE: u64 = 3;
        let (words, mut top): (&[u64], i64) = (bytemuck::cast_slice(self.blocks), 0);
        for index in (self.lowest()..self.end * Self::WIDTH).rev() {
            let place =
                index / Self::WIDTH * 2 * Self::WIDTH + usize::from(Self::PLACES[index % Self::WIDTH]);
            top = (top << Self::D) + S::decode_digit(words[place]);
            if top.unsigned_abs() >= DECISIVE {
                break;
            }
        }
        top < 0
    }

    /// The numbers over 2^halvings.
    #[inline(always)]
    pub fn window(&self, halvings: u32) -> Window {
        const { assert!(Self::D + 128 <= 192 && 192 <= MOST_READ * Self::D) };
        let position = self.point + halvings as usize - 64;
        let ([x, y], below) = (self.digits::<MOST_READ>(position / Self::D), (position % Self::D) as u32);
        Window([Self::two_limbs(x, below), Self::two_limbs(y, below)])
    }

    #[inline(always)]
    fn two_limbs(digits: [i64; MOST_READ], below: u32) -> u128 {
        let (width, mut digit, mut limbs) = (S::DIGIT_BITS, digits[0], [0; 3]);
        for (index, limb) in limbs.iter_mut().enumerate() {
            let (next, used) = (digits[index + 1] + (digit >> width), index as u32 * (64 - width));
            *limb = (digit as u64 & ((1 << width) - 1)) >> used | (next as u64) << (width - used);
            digit = next;
        }
        join(opaque(funnel(limbs[2], limbs[1], below)), opaque(funnel(limbs[1], limbs[0], below)))
    }
}
