//! Numbers as redundant digits, the form in which vectors work on them.
//!
//! This is Chor and Goldreich's odd/even split in its CREW form: the high half of each product is added to
//! the next digit and goes no further, so nothing waits for a carry.

use super::{Buffer, Context, Int, WordMatrix, parallel::Threads, pool::aligned};
use crate::simd::kernel::digits::{Multipliers, apply, multipliers};
use crate::simd::{Block, Digits, Lanes, MAX_LANES, Rows};

/// Eight digits fill a whole number of bytes, so conversions go by such groups.
pub(super) const GROUP: usize = 8;

/// Digits that hold `limbs` limbs.
#[inline(always)]
pub(super) fn count<S: Digits>(limbs: usize) -> usize {
    (64 * limbs).div_ceil(S::DIGIT_BITS as usize)
}

#[inline(always)]
fn word_from_bit(bytes: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(*bytes[position / 8..].first_chunk().expect("eight more bytes")) >> (position % 8)
}

/// Writes the unsigned digits of `limbs` to `digits`, which is zero and has room for whole groups and a word.
#[inline(always)]
pub(super) fn split<S: Digits>(simd: S, limbs: &[u64], digits: &mut [u64]) {
    let (width, groups) = (S::DIGIT_BITS as usize, count::<S>(limbs.len()).div_ceil(GROUP));
    // The limbs go to the far end first, where each group is read before it is overwritten.
    let source = groups * GROUP - (groups * width).div_ceil(8);
    digits[source..][..limbs.len()].iter_mut().zip(limbs).for_each(|(word, limb)| *word = limb.to_le());
    for group in 0..groups {
        let bytes: &[u8] = &bytemuck::cast_slice(digits)[8 * source + group * width..][..width + 8];
        let mut words = [0; GROUP];
        for (index, word) in words.iter_mut().enumerate() {
            *word = word_from_bit(bytes, index * width);
        }
        let (l, blocks) = (simd.lanes(), bytemuck::cast_slice_mut(&mut digits[group * GROUP..][..GROUP]));
        for (block, words) in blocks.iter_mut().zip(bytemuck::cast_slice::<_, Block<S>>(&words)) {
            *block = l.store(simd.encode_digits(l.and(l.load(words), l.splat((1 << width) - 1))));
        }
    }
}

/// Propagates the carries of whole groups of signed digits, and packs them in place into the little-endian
/// bytes of their two's complement. `words` has one to spare.
#[inline(always)]
pub(super) fn pack<S: Digits>(words: &mut [u64], groups: usize, mut carry: i64, decode: impl Fn(u64) -> i64) -> &[u8] {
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
const GUARD_BITS: u32 = 3;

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
    /// The lowest digit that is read, and how many of its bits lie below the point: 3 to D + 2.
    lowest: usize,
    point: u32,
    chunk_threshold: usize,
}

impl<'a> DigitPair<'a> {
    /// Zeroed memory for `ints` to grow by `applications` matrices.
    #[inline(always)]
    pub fn memory<'c, S: Rows>(cx: &'c Context, ints: &[Int; 2], applications: usize) -> Buffer<'c> {
        let digits = count::<S>(ints[0].len().max(ints[1].len())) + applications;
        Buffer::zeros(cx, 2 * (digits + LEADING_IN + 4 * MAX_LANES).next_multiple_of(MAX_LANES) + MAX_LANES)
    }

    #[inline(always)]
    pub fn new<S: Rows>(simd: S, ints: &[Int; 2], memory: &'a mut [u64]) -> Self {
        let len = memory.len() / 2 - MAX_LANES / 2;
        let (x, y) = aligned(memory, 2 * len).split_at_mut(len);
        let used = count::<S>(ints[0].len().max(ints[1].len()));
        for (int, digits) in [(&ints[0], &mut *x), (&ints[1], &mut *y)] {
            split(simd, &int.limbs, &mut digits[LEADING_IN..]);
            let (index, bit) = (64 * int.len() / S::DIGIT_BITS as usize, 64 * int.len() % S::DIGIT_BITS as usize);
            let top = &mut digits[LEADING_IN + index];
            *top = S::encode_digit(S::decode_digit(*top) + ((int.fill() as i64) << bit));
        }
        Self {
            x,
            y,
            end: (LEADING_IN + used + 1).next_multiple_of(S::Lanes::COUNT),
            limit: len,
            lowest: LEADING_IN - 1,
point: S::DIGIT_BITS,
            chunk_threshold: ints[0].context().thresholds.parallel_chunks.max(2 * MAX_LANES),
        }
    }

    /// From now on only the low `bits` bits of these fresh numbers are kept right.
    #[inline(always)]
    pub fn keep_low_bits<S: Rows>(&mut self, bits: usize) {
        self.limit = (LEADING_IN + bits.div_ceil(S::DIGIT_BITS as usize)).next_multiple_of(S::Lanes::COUNT);
    }

    /// Digits in the longer number, or a few more.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end.saturating_sub(self.lowest)
    }

    /// Multiplies by a matrix, which `multipliers` holds too.
    #[inline(always)]
    pub fn apply<S: Rows>(&mut self, simd: S, matrix: &WordMatrix, multipliers: Multipliers<S>) {
        let lanes = S::Lanes::COUNT;
        let y = &mut self.y[..self.x.len()];
        // With a zero on top, no carry is lost. Shifting drops the sign of a floating-point zero.
        let is_full = (self.x[self.end - 1] | y[self.end - 1]) << 1 != 0;
        self.end = self.limit.min(self.end + lanes * usize::from(is_full));
        let digits = (self.lowest - 1) / lanes * lanes..self.end / lanes * lanes;
        let (x, y) = (&mut self.x[digits.clone()], &mut y[digits]);
        if x.len() < self.chunk_threshold {
            apply(simd, multipliers, x, y);
        } else {
            apply_in_chunks(simd, matrix, x, y, self.chunk_threshold);
        }
    }

    /// Divides exactly by 2^halvings.
    #[inline(always)]
    pub fn halve<S: Rows>(&mut self, halvings: u32) {
        let point = self.point + halvings;
        let digits = (point - GUARD_BITS) / S::DIGIT_BITS;
        (self.lowest, self.point) = (self.lowest + digits as usize, point - digits * S::DIGIT_BITS);
    }

    #[inline(always)]
    pub fn window<S: Rows>(&self) -> Window {
        let (index, point) = (self.lowest, self.point);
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
    pub fn store<S: Rows>(self, ints: &mut [Int; 2]) {
        let (index, below) = (self.lowest, self.point);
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
fn apply_in_chunks<S: Rows>(
    simd: S,
    matrix: &WordMatrix, x: &mut [u64],
    y: &mut [u64],
    threshold: usize,
) -> [i64; 2] {
    let threads = Threads::from(x.len(), threshold);
    if !threads.are_many() {
        return simd.lanes().enter(
            #[inline(always)]
            || apply(simd, multipliers(simd, matrix), x, y),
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
