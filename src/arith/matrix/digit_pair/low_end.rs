//! Redundant digits under steps from the low end, which read the bits just above the point.

use super::{DigitPair, LEADING_IN, MOST_READ};
use crate::arith::limbs::{funnel, join};
use crate::simd::{Rows, kernel::digits::OddEven, opaque};
use core::ops::Range;

/// Two numbers over a power of two, each modulo 2^64 and with 64 bits of fraction.
///
/// They are within 3 in the last place, or within 2^(2−D) of the point's worth if that is more.
pub struct Window(pub [u128; 2]);

/// The lowest blocks of a sweep.
pub struct Head<'a, S: Rows> {
    pub blocks: &'a mut [OddEven<S>],
    /// The bit of theirs that is worth 1 after it.
    point: usize,
}

impl<S: Rows> Head<'_, S> {
    /// As [`DigitPair::window`], once these blocks are swept.
    #[inline(always)]
    pub fn window(&self, halvings: u32) -> Window {
        let (position, words) = (self.point + halvings as usize - 64, bytemuck::cast_slice(self.blocks));
        DigitPair::<S>::window_of(
            DigitPair::<S>::digits_of(words, position / S::DIGIT_BITS as usize),
            position,
        )
    }
}

impl<S: Rows> DigitPair<'_, S> {
    /// The blocks, from the first of a sweep, that a window reaches after as many halvings as fill two digits, and as
    /// far above the point again.
    const WINDOW_BLOCKS: usize = (Self::WIDTH + 4 + MOST_READ).div_ceil(Self::WIDTH);

    /// From now on only the low `bits` bits of these fresh numbers are kept right.
    #[inline(always)]
    pub fn keep_low_bits(&mut self, bits: usize) {
        self.limit = (LEADING_IN + bits.div_ceil(Self::D)).div_ceil(Self::WIDTH);
    }

    /// [`DigitPair::prepare`], split into the blocks that hold the next window and the rest.
    #[inline(always)]
    pub fn prepare_in_two(&mut self, halvings: u32) -> (Head<'_, S>, &mut [OddEven<S>]) {
        let Range { start, end } = self.next_sweep(halvings);
        let (blocks, rest) = self.blocks[start..].split_at_mut(Self::WINDOW_BLOCKS);
        let rest = &mut rest[..end.saturating_sub(start + Self::WINDOW_BLOCKS)];
        (Head { blocks, point: self.point - start * Self::WIDTH * Self::D }, rest)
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
        let position = self.point + halvings as usize - 64;
        Self::window_of(self.digits(position / Self::D), position)
    }

    #[inline(always)]
    fn window_of([x, y]: [[i64; MOST_READ]; 2], position: usize) -> Window {
        const { assert!(Self::D + 128 <= 192 && 192 <= MOST_READ * Self::D) };
        let below = (position % Self::D) as u32;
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
