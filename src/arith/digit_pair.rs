//! Two numbers in redundant digits, the form in which vectors apply matrices to them.
//!
//! This is Chor and Goldreich's odd/even split in its CREW form: the high part of each product is added to
//! the next digit and goes no further, so nothing waits for a carry.

use super::digits::{GROUP, count, pack, read_limbs, split, word_from_bit};
use super::{Buffer, Int, Leading, WordMatrix, parallel::Threads, pool::aligned};
use crate::simd::kernel::digits::{OddEven, apply};
use crate::simd::{Lanes, MAX_LANES, Rows};
use bytemuck::{cast_slice, cast_slice_mut};
use core::ops::Range;

/// Bits of the lowest digit that is read which lie below the number's point. All lower digits together are
/// worth under 3 there, so rounding at this height recovers the number without them.
const GUARD_BITS: u32 = 3;

/// Zero digits that each number starts with. They let the digit below the lowest one read always exist.
const LEADING_IN: usize = 2 * MAX_LANES;

/// Two numbers to which word matrices are applied in place.
///
/// Steps from the top use [`DigitPair::leading`] and [`DigitPair::apply_within`], and steps from the bottom
/// [`DigitPair::window`] and [`DigitPair::apply`]. There, dividing by a power of two only moves the point.
/// Digits well below it are left behind: the error this makes
/// is 2^−D of the point's worth, and never gains on it, because s halvings have entries of at most 2^s.
pub struct DigitPair<'a, S: Rows> {
    x: &'a mut [OddEven<S>],
    y: &'a mut [OddEven<S>],
    /// Blocks from here on are zero.
    end: usize,
    /// Blocks from here on do not matter.
    limit: usize,
    /// The lowest digit that is read, and how many of its bits lie below the point: 3 to D + 2.
    lowest: usize,
    point: u32,
    chunk_threshold: usize,
}

impl<'a, S: Rows> DigitPair<'a, S> {
    /// Digits in a block.
    const WIDTH: usize = 2 * S::Lanes::COUNT;

    /// Memory for `ints` to grow by `applications` matrices.
    #[inline(always)]
    pub fn memory<'c>(ints: &[Int<'c>; 2], applications: usize) -> Buffer<'c> {
        let digits = LEADING_IN + count::<S>(ints[0].len().max(ints[1].len())) + applications + 5 * MAX_LANES;
        Buffer::zeros(ints[0].context(), 2 * digits.next_multiple_of(2 * MAX_LANES) + MAX_LANES)
    }

    #[inline(always)]
    pub fn new(simd: S, ints: &[Int; 2], memory: &'a mut [u64]) -> Self {
        let len = memory.len() / 2 - MAX_LANES / 2;
        let (x, y) = aligned(memory, 2 * len).split_at_mut(len);
        let end = (LEADING_IN + count::<S>(ints[0].len().max(ints[1].len())) + 1).div_ceil(Self::WIDTH);
        for (int, digits) in [(&ints[0], &mut *x), (&ints[1], &mut *y)] {
            split(simd, &int.limbs, &mut digits[LEADING_IN..]);
            let (index, bit) =
                (64 * int.len() / S::DIGIT_BITS as usize, 64 * int.len() % S::DIGIT_BITS as usize);
            let top = &mut digits[LEADING_IN + index];
            *top = S::encode_digit(S::decode_digit(*top) + ((int.fill() as i64) << bit));
            Self::rearrange::<true>(&mut digits[..end * Self::WIDTH]);
        }
        Self {
            x: cast_slice_mut(x),
            y: cast_slice_mut(y),
            end,
            limit: len / Self::WIDTH,
            lowest: LEADING_IN - 1,
            point: S::DIGIT_BITS,
            chunk_threshold: (ints[0].context().thresholds.parallel_chunks / Self::WIDTH).max(2),
        }
    }

    /// Where a digit is kept.
    #[inline(always)]
    fn place(index: usize) -> usize {
        index / Self::WIDTH * Self::WIDTH + index % 2 * S::Lanes::COUNT + index % Self::WIDTH / 2
    }

    /// Moves whole blocks of digits from their order to their places, or back.
    #[inline(always)]
    fn rearrange<const TO_PLACES: bool>(digits: &mut [u64]) {
        for block in digits.chunks_exact_mut(Self::WIDTH) {
            let mut copy = [0; 2 * MAX_LANES];
            copy[..Self::WIDTH].copy_from_slice(block);
            for index in 0..Self::WIDTH {
                match TO_PLACES {
                    true => block[Self::place(index)] = copy[index],
                    false => block[index] = copy[Self::place(index)],
                }
            }
        }
    }

    /// N digits of each number, from digit `first` on.
    #[inline(always)]
    fn digits<const N: usize>(&self, first: usize) -> [[i64; N]; 2] {
        let (x, y): (&[u64], &[u64]) = (cast_slice(self.x), cast_slice(self.y));
        let (y, mut digits) = (&y[..x.len()], [[0; N]; 2]);
        for index in 0..N {
            let place = Self::place(first + index);
            (digits[0][index], digits[1][index]) = (S::decode_digit(x[place]), S::decode_digit(y[place]));
        }
        digits
    }

    /// From now on only the low `bits` bits of these fresh numbers are kept right.
    #[inline(always)]
    pub fn keep_low_bits(&mut self, bits: usize) {
        self.limit = (LEADING_IN + bits.div_ceil(S::DIGIT_BITS as usize)).div_ceil(Self::WIDTH);
    }

    /// Digits in the longer number, or a few more.
    #[inline(always)]
    pub fn len(&self) -> usize {
        (self.end * Self::WIDTH).saturating_sub(self.lowest)
    }

    /// Multiplies by a matrix whose rows' sizes sum to less than 2^(D−1), and divides exactly by 2^halvings.
    #[inline(always)]
    pub fn apply(&mut self, simd: S, matrix: &WordMatrix, halvings: u32) {
        let top =
            |blocks: &[OddEven<S>]| cast_slice::<_, u64>(&blocks[self.end - 1..self.end])[Self::WIDTH - 1];
        // With a zero on top, no carry is lost. Shifting drops the sign of a floating-point zero.
        let is_full = (top(self.x) | top(self.y)) << 1 != 0;
        self.end = self.limit.min(self.end + usize::from(is_full));
        self.apply_from(simd, matrix, (self.lowest - 1) / Self::WIDTH);
        if halvings > 0 {
            let point = self.point + halvings;
            let digits = (point - GUARD_BITS) / S::DIGIT_BITS;
            (self.lowest, self.point) = (self.lowest + digits as usize, point - digits * S::DIGIT_BITS);
        }
    }

    /// [`DigitPair::apply`] with no halvings, for a matrix that is known to leave both numbers at most 2^`bits.end`
    /// in size. Higher digits are left behind as they are. So are those below `bits.start`, which makes the
    /// numbers approximate.
    #[inline(always)]
    pub fn apply_within(&mut self, simd: S, matrix: &WordMatrix, bits: Range<usize>) {
        let block = |bit: usize| LEADING_IN / Self::WIDTH + bit / (Self::WIDTH * S::DIGIT_BITS as usize);
        self.end = block(bits.end + 1) + 1;
        self.apply_from(simd, matrix, block(bits.start));
    }

    #[inline(always)]
    fn apply_from(&mut self, simd: S, matrix: &WordMatrix, start: usize) {
        let (x, y) = (&mut self.x[start..self.end], &mut self.y[start..self.end]);
        if x.len() < self.chunk_threshold {
            apply(simd, matrix.0, x, y);
        } else {
            apply_in_chunks(simd, matrix, x, y, self.chunk_threshold);
        }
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

    /// Writes the numbers back as limbs.
    #[inline(always)]
    pub fn store(self, ints: &mut [Int; 2]) {
        // Two more digits hold the last carry and the sign, to the end of a limb.
        let groups = (self.len() + 2).div_ceil(GROUP);
        for (int, blocks) in ints.iter_mut().zip([self.x, self.y]) {
            Self::rearrange::<false>(cast_slice_mut(&mut blocks[self.lowest / Self::WIDTH..self.end]));
            let digits = &mut cast_slice_mut(blocks)[self.lowest..];
            let bytes = pack::<S>(digits, groups, 1 << (GUARD_BITS - 1), S::decode_digit);
            int.limbs.set_len(bytes.len() / 8);
            read_limbs(bytes, &mut int.limbs);
            int.take_sign_from_top();
            *int >>= self.point as usize;
        }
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
    const REACH: u32 = 88;

    #[inline(always)]
    pub fn words_at(&self, position: u32) -> [i64; 2] {
        debug_assert!(position <= Self::REACH);
        let position = (self.point % 64 + position) as usize;
        [word_from_bit(&self.bytes[0], position) as i64, word_from_bit(&self.bytes[1], position) as i64]
    }
}

/// Applies `matrix` to halves on several threads, and afterwards adds each half's carry to the next.
#[cold]
fn apply_in_chunks<S: Rows>(
    simd: S,
    matrix: &WordMatrix,
    x: &mut [OddEven<S>],
    y: &mut [OddEven<S>],
    threshold: usize,
) -> [i64; 2] {
    let threads = Threads::from(x.len(), threshold);
    if !threads.are_many() {
        return simd.lanes().enter(
            #[inline(always)]
            || apply(simd, matrix.0, x, y),
        );
    }
    let ((x_low, x_high), (y_low, y_high)) = (x.split_at_mut(y.len() / 2), y.split_at_mut(y.len() / 2));
    let (middle, top) = threads.join(
        || apply_in_chunks(simd, matrix, x_low, y_low, threshold),
        || apply_in_chunks(simd, matrix, x_high, y_high, threshold),
    );
    for (blocks, carry) in [(x_high, middle[0]), (y_high, middle[1])] {
        let digit = &mut cast_slice_mut(blocks)[0];
        *digit = S::encode_digit(S::decode_digit(*digit) + carry);
    }
    top
}
