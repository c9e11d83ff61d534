//! Two numbers in redundant digits, the form in which vectors apply matrices to them.
//!
//! This is Chor and Goldreich's odd/even split in its CREW form: the high part of each product is added to
//! the next digit and goes no further, so nothing waits for a carry.

mod high_end;
mod low_end;

pub use low_end::Window;

use crate::arith::digits::{GROUP, count, pack, read_limbs, split};
use crate::arith::{Buffer, Int, WordMatrix, memory::aligned, threads::Threads};
use crate::simd::kernel::digits::{OddEven, apply};
use crate::simd::{Isa, Lanes, MAX_LANES, Rows, Simd, dispatch};
use bytemuck::{cast_slice, cast_slice_mut};

/// Bits of the lowest digit that is read which lie below the number's point. All lower digits together are
/// worth under 3 there, so rounding at this height recovers the number without them.
const GUARD_BITS: u32 = 3;

/// Zero digits that each number starts with. They let the digit below the lowest one read always exist.
const LEADING_IN: usize = 2 * MAX_LANES;

/// Two numbers to which word matrices are applied in place.
///
/// Dividing by a power of two only moves the point. Digits well below it are left behind: the error this makes
/// is 2^−D of the point's worth, and never gains on it, because s halvings have entries of at most 2^s.
pub struct DigitPair<'a, S: Rows> {
    x: &'a mut [OddEven<S>],
    y: &'a mut [OddEven<S>],
    /// Blocks from here on are zero, or were left behind by [`DigitPair::apply_within`].
    end: usize,
    /// Blocks from here on do not matter.
    limit: usize,
    /// The lowest digit that is read, and how many of its bits lie below the point: 3 to D + 2.
    lowest: usize,
    point: u32,
    chunk_threshold: usize,
    isa: Isa,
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
            isa: ints[0].context().isa,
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
        let [x_digits, y_digits] = &mut digits;
        for (index, (x_digit, y_digit)) in x_digits.iter_mut().zip(y_digits).enumerate() {
            let place = Self::place(first + index);
            (*x_digit, *y_digit) = (S::decode_digit(x[place]), S::decode_digit(y[place]));
        }
        digits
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

    #[inline(always)]
    fn apply_from(&mut self, simd: S, matrix: &WordMatrix, start: usize) {
        let (x, y) = (&mut self.x[start..self.end], &mut self.y[start..self.end]);
        if x.len() < self.chunk_threshold {
            apply(simd, matrix.0, x, y);
        } else {
            apply_in_chunks::<S>(self.isa, matrix, x, y, self.chunk_threshold);
        }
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

/// Applies `matrix` to halves on several threads, and afterwards adds each half's carry to the next.
#[cold]
fn apply_in_chunks<S: Rows>(
    isa: Isa,
    matrix: &WordMatrix,
    x: &mut [OddEven<S>],
    y: &mut [OddEven<S>],
    threshold: usize,
) -> [i64; 2] {
    let threads = Threads::from(x.len(), threshold);
    if !threads.are_many() {
        return dispatch!(isa, |simd| apply(simd.rows(), matrix.0, cast_slice_mut(x), cast_slice_mut(y)));
    }
    let ((x_low, x_high), (y_low, y_high)) = (x.split_at_mut(y.len() / 2), y.split_at_mut(y.len() / 2));
    let (middle, top) = threads.join(
        || apply_in_chunks::<S>(isa, matrix, x_low, y_low, threshold),
        || apply_in_chunks::<S>(isa, matrix, x_high, y_high, threshold),
    );
    for (blocks, carry) in [(x_high, middle[0]), (y_high, middle[1])] {
        let digit = &mut cast_slice_mut(blocks)[0];
        *digit = S::encode_digit(S::decode_digit(*digit) + carry);
    }
    top
}
