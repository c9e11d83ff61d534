//! Numbers as redundant digits, the form in which vectors work on them.
//!
//! This is Chor and Goldreich's odd/even split in its CREW form: the high half of each product is added to
//! the next digit and goes no further, so nothing waits for a carry.

use super::{Buffer, Context, Int, WordMatrix, parallel::Threads, pool::aligned};
use crate::simd::{Lanes, MAX_LANES, Simd, kernel};

/// Eight digits fill a whole number of bytes, so conversions go by such groups.
pub(super) const GROUP: usize = 8;

/// Digits that hold `limbs` limbs.
#[inline(always)]
pub(super) fn count<S: Simd>(limbs: usize) -> usize {
    (64 * limbs).div_ceil(S::DIGIT_BITS as usize)
}

#[inline(always)]
fn word_from_bit(bytes: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(*bytes[position / 8..].first_chunk().expect("eight more bytes")) >> (position % 8)
}

/// Writes the unsigned digits of `limbs` to `digits`, which is zero and has room for whole groups and a word.
#[inline(always)]
pub(super) fn split<S: Simd>(limbs: &[u64], digits: &mut [u64]) {
    let (width, groups) = (S::DIGIT_BITS as usize, count::<S>(limbs.len()).div_ceil(GROUP));
    // The limbs go to the far end first, where each group is read before it is overwritten.
    let source = groups * GROUP - (groups * width).div_ceil(8);
    digits[source..][..limbs.len()].iter_mut().zip(limbs).for_each(|(word, limb)| *word = limb.to_le());
    for group in 0..groups {
        let bytes: &[u8] = &bytemuck::cast_slice(digits)[8 * source + group * width..][..width + 8];
        let mut words = [0; GROUP];
        for (index, word) in words.iter_mut().enumerate() {
            *word = S::encode_digit((word_from_bit(bytes, index * width) & ((1 << width) - 1)) as i64);
        }
        digits[group * GROUP..][..GROUP].copy_from_slice(&words);
    }
}

/// Propagates the carries of whole groups of signed digits, and packs them in place into the little-endian
/// bytes of their two's complement. `words` has one to spare.
#[inline(always)]
pub(super) fn pack<S: Simd>(words: &mut [u64], groups: usize, mut carry: i64, decode: impl Fn(u64) -> i64) -> &[u8] {
    let width = S::DIGIT_BITS as usize;
    for group in 0..groups {
        let digits: [u64; GROUP] = *words[group * GROUP..].first_chunk().expect("a whole group");
        let bytes: &mut [u8] = &mut bytemuck::cast_slice_mut(words)[group * width..][..width + 8];
        let mut left_over = 0;
        for (index, digit) in digits.into_iter().enumerate() {
            let (sum, position) = (carry + decode(digit), index * width);
            let word = left_over | (sum as u64 & ((1 << width) - 1)) << (position % 8);
            bytes[position / 8..][..8].copy_from_slice(&word.to_le_bytes());
            (carry, left_over) = (sum >> width, word >> ((position % 8 + width) / 8 * 8));
        }
    }
    &bytemuck::cast_slice(words)[..groups * width]
}

/// Fills `limbs` from little-endian bytes, of which there are enough.
#[inline(always)]
pub(super) fn read_limbs(bytes: &[u8], limbs: &mut [u64]) {
    let bytes = bytes[..8 * limbs.len()].as_chunks().0;
    limbs.iter_mut().zip(bytes).for_each(|(limb, bytes)| *limb = u64::from_le_bytes(*bytes));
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

/// Bits of the lowest digit that is read which lie below the number's point. All lower digits together are
/// worth under 3 there, so rounding at this height recovers the number without them.
const GUARD_BITS: usize = 3;

/// Zero digits that each number starts with. They let the digit below the lowest one read always exist.
const LEADING_IN: usize = MAX_LANES;

/// Two numbers in redundant digits, to which word matrices are applied in place.
///
/// Dividing by a power of two only moves the point. Digits well below it are left behind: the error this makes
/// is 2^−D of the point's worth, and never gains on it, because s halvings have entries of at most 2^s.
pub struct DigitPair<'a> {
    x: &'a mut [u64],
    y: &'a mut [u64],
    /// Digits from here on are zero. A multiple of the lanes.
    end: usize,
    /// Digits from here on do not matter.
    limit: usize,
    /// Bits below the point.
    point: usize,
    chunk_threshold: usize,
}

impl<'a> DigitPair<'a> {
    /// Zeroed memory for `ints` to grow by `applications` matrices.
    #[inline(always)]
    pub fn memory<'c, S: Simd>(cx: &'c Context, ints: &[Int; 2], applications: usize) -> Buffer<'c> {
        let digits = count::<S>(ints[0].len().max(ints[1].len())) + applications;
        Buffer::zeros(cx, 2 * (digits + LEADING_IN + 4 * MAX_LANES).next_multiple_of(MAX_LANES) + MAX_LANES)
    }

    #[inline(always)]
    pub fn new<S: Simd>(ints: &[Int; 2], memory: &'a mut [u64]) -> Self {
        let len = memory.len() / 2 - MAX_LANES / 2;
        let (x, y) = aligned(memory, 2 * len).split_at_mut(len);
        let used = count::<S>(ints[0].len().max(ints[1].len()));
        for (int, digits) in [(&ints[0], &mut *x), (&ints[1], &mut *y)] {
            split::<S>(&int.limbs, &mut digits[LEADING_IN..]);
            let (index, bit) = (64 * int.len() / S::DIGIT_BITS as usize, 64 * int.len() % S::DIGIT_BITS as usize);
            let top = &mut digits[LEADING_IN + index];
            *top = S::encode_digit(S::decode_digit(*top) + ((int.fill() as i64) << bit));
        }
        Self {
            x,
            y,
            end: (LEADING_IN + used + 1).next_multiple_of(S::Lanes::COUNT),
            limit: len,
            point: LEADING_IN * S::DIGIT_BITS as usize,
            chunk_threshold: ints[0].context().thresholds.parallel_chunks.max(2 * MAX_LANES),
        }
    }

    /// From now on only the bits that now lie below `bits` are kept right.
    #[inline(always)]
    pub fn keep_low_bits<S: Simd>(&mut self, bits: usize) {
        self.limit = (self.point + bits).div_ceil(S::DIGIT_BITS as usize).next_multiple_of(S::Lanes::COUNT);
    }

    /// Neither number is much longer than this.
    #[inline(always)]
    pub fn bits<S: Simd>(&self) -> usize {
        (self.end * S::DIGIT_BITS as usize).saturating_sub(self.point)
    }

    /// The lowest digit that is read, and the bits of it below the point.
    #[inline(always)]
    fn lowest<S: Simd>(&self) -> (usize, u32) {
        let index = (self.point - GUARD_BITS) / S::DIGIT_BITS as usize;
        (index, (self.point - index * S::DIGIT_BITS as usize) as u32)
    }

    /// Multiplies by a matrix whose rows' sizes sum to less than 2^(D−1), and divides exactly by 2^halvings.
    #[inline(always)]
    pub fn apply<S: Simd>(&mut self, simd: S, matrix: &WordMatrix, halvings: u32) {
        let lanes = S::Lanes::COUNT;
        // With a zero on top, no carry is lost. Shifting drops the sign of a floating-point zero.
        let is_full = (self.x[self.end - 1] | self.y[self.end - 1]) << 1 != 0;
        self.end = self.limit.min(self.end + lanes * usize::from(is_full));
        let start = self.end.min((self.lowest::<S>().0 - 1) / lanes * lanes);
        let (x, y) = (&mut self.x[start..self.end], &mut self.y[start..self.end]);
        if x.len() < self.chunk_threshold {
            kernel::digits::apply(simd, &matrix.0, x, y);
        } else {
            apply_in_chunks(simd, *matrix, x, y, self.chunk_threshold);
        }
        self.point += halvings as usize;
    }

    #[inline(always)]
    pub fn window<S: Simd>(&self) -> Window {
        let (index, point) = self.lowest::<S>();
        let width = S::DIGIT_BITS;
        debug_assert!(point + Window::REACH + Window::BITS <= 4 * width);
        let mut bytes = [[0; 32]; 2];
        for (bytes, digits) in bytes.iter_mut().zip([&self.x[index..index + 4], &self.y[index..index + 4]]) {
            let mut digit = S::decode_digit(digits[0]) + (1 << (GUARD_BITS - 1));
            for (i, limb) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
                let next = digits.get(i + 1).map_or(0, |&next| S::decode_digit(next) + (digit >> width));
                let used = i as u32 * (64 - width);
                *limb = ((digit as u64 & ((1 << width) - 1)) >> used | (next as u64) << (width - used)).to_le_bytes();
                digit = next;
            }
        }
        Window { bytes, point }
    }

    /// Writes the numbers back as limbs.
    #[inline(always)]
    pub fn store<S: Simd>(self, ints: &mut [Int; 2]) {
        let (index, below) = self.lowest::<S>();
        // Two more digits hold the last carry and the sign, to the end of a limb.
        let groups = (self.end.saturating_sub(index) + 2).div_ceil(GROUP);
        for (int, digits) in ints.iter_mut().zip([self.x, self.y]) {
            let bytes = pack::<S>(&mut digits[index..], groups, 1 << (GUARD_BITS - 1), S::decode_digit);
            int.limbs.set_len(bytes.len() / 8);
            read_limbs(bytes, &mut int.limbs);
            int.take_sign_from_top();
            *int >>= below as usize;
        }
    }
}

/// Applies `matrix` to halves on several threads, and afterwards adds each half's carry to the next.
#[inline(never)]
fn apply_in_chunks<S: Simd>(
    simd: S,
    matrix: WordMatrix,
    x: &mut [u64],
    y: &mut [u64],
    threshold: usize,
) -> [i64; 2] {
    let threads = Threads::from(x.len(), threshold);
    if !threads.are_many() {
        return simd.lanes().enter(
            #[inline(always)]
            || kernel::digits::apply(simd, &matrix.0, x, y),
        );
    }
    let half = x.len() / (2 * MAX_LANES) * MAX_LANES;
    let ((x_low, x_high), (y_low, y_high)) = (x.split_at_mut(half), y.split_at_mut(half));
    let (middle, top) = threads.join(
        || apply_in_chunks(simd, matrix, x_low, y_low, threshold),
        || apply_in_chunks(simd, matrix, x_high, y_high, threshold),
    );
    for (digit, carry) in [(&mut x_high[0], middle[0]), (&mut y_high[0], middle[1])] {
        *digit = S::encode_digit(S::decode_digit(*digit) + carry);
    }
    top
}
