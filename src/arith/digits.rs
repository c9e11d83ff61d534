//! Numbers as redundant digits, the form in which vectors work on them.
//!
//! This is Chor and Goldreich's odd/even split in its CREW form: the high half of each product is added to
//! the next digit and goes no further, so nothing waits for a carry.

use super::{Buffer, Context, Int, WordMatrix, limbs, parallel::Threads, pool::aligned};
use crate::simd::{Lanes, MAX_LANES, Simd, kernel};

/// Digits that hold `limbs` limbs.
#[inline(always)]
pub(super) fn count<S: Simd>(limbs: usize) -> usize {
    (64 * limbs).div_ceil(S::DIGIT_BITS as usize)
}

/// Fills `digits` with the unsigned digits of the number whose higher limbs all equal `fill`.
#[inline(always)]
pub(super) fn split<S: Simd>(limbs: &[u64], fill: u64, digits: &mut [u64]) {
    for (index, digit) in digits.iter_mut().enumerate() {
        let word = limbs::word_at(limbs, fill, index * S::DIGIT_BITS as usize);
        *digit = S::encode_digit((word & ((1 << S::DIGIT_BITS) - 1)) as i64);
    }
}

/// Propagates the carries of signed `digits`, starting with `carry`, and fills `limbs` with the two's
/// complement bits from bit `skip` on. Digits past the end are zero.
#[inline(always)]
pub(super) fn gather<S: Simd>(
    mut digits: impl Iterator<Item = i64>,
    mut carry: i64,
    skip: usize,
    limbs: &mut [u64],
) {
    let width = S::DIGIT_BITS;
    let mut next = || {
        let sum = carry + digits.next().unwrap_or(0);
        carry = sum >> width;
        sum as u64 & ((1 << width) - 1)
    };
    for _ in 0..skip / width as usize {
        next();
    }
    let skip = (skip % width as usize) as u32;
    let (mut word, mut filled) = (next() >> skip, width - skip);
    for limb in limbs {
        if filled + width < 64 {
            word |= next() << filled;
            filled += width;
        }
        let digit = next();
        *limb = word | digit << filled;
        (word, filled) = (digit >> 1 >> (63 - filled), filled + width - 64);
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
        cx.zeros(2 * (digits + LEADING_IN + 3 * MAX_LANES).next_multiple_of(MAX_LANES) + MAX_LANES)
    }

    #[inline(always)]
    pub fn new<S: Simd>(ints: &[Int; 2], memory: &'a mut [u64]) -> Self {
        let len = memory.len() / 2 - MAX_LANES / 2;
        let (x, y) = aligned(memory, 2 * len).split_at_mut(len);
        let used = count::<S>(ints[0].len().max(ints[1].len()));
        for (int, digits) in [(&ints[0], &mut *x), (&ints[1], &mut *y)] {
            split::<S>(&int.limbs, int.fill(), &mut digits[LEADING_IN..][..used]);
            digits[LEADING_IN + used] = S::encode_digit(int.fill() as i64);
        }
        Self {
            x,
            y,
            end: (LEADING_IN + used + 1).next_multiple_of(S::Lanes::COUNT),
            limit: len,
            point: LEADING_IN * S::DIGIT_BITS as usize,
            chunk_threshold: ints[0].cx.thresholds.parallel_chunks.max(2 * MAX_LANES),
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

    /// The bits of each number from bit `position`, which is at most 48, up to bit 145. Higher bits are noise.
    #[inline(always)]
    pub fn bits_from<S: Simd>(&self, position: u32) -> [u128; 2] {
        let (index, below) = self.lowest::<S>();
        let shift = below + position;
        debug_assert!(shift <= 2 * S::DIGIT_BITS && below + 145 <= 4 * S::DIGIT_BITS);
        let read = |digits: &[u64]| {
            let digits = &digits[index..index + 4];
            let two = |i: usize, rounding: i64| {
                i128::from(S::decode_digit(digits[i]) + rounding)
                    + (i128::from(S::decode_digit(digits[i + 1])) << S::DIGIT_BITS)
            };
            let low = (two(0, 1 << (GUARD_BITS - 1)) >> shift) as u128;
            low.wrapping_add((two(2, 0) as u128) << (2 * S::DIGIT_BITS - shift))
        };
        [read(self.x), read(self.y)]
    }

    /// Writes the numbers back as limbs.
    #[inline(always)]
    pub fn store<S: Simd>(&self, ints: &mut [Int; 2]) {
        let (index, below) = self.lowest::<S>();
        let len = (self.bits::<S>() + 3) / 64 + 1;
        for (int, digits) in ints.iter_mut().zip([&*self.x, &*self.y]) {
            int.limbs.resize(len, 0);
            let digits = digits[index..self.end.max(index)].iter().map(|&word| S::decode_digit(word));
            gather::<S>(digits, 1 << (GUARD_BITS - 1), below as usize, &mut int.limbs);
            int.take_sign_from_top();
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
