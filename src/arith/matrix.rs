//! 2×2 matrices of words and of long integers, and their application to pairs of integers.

use super::limbs::{funnel, join, shift_right, wide_mul};
use super::{Int, WordMatrix, ntt};
use core::ops::Range;

/// Two integers at one length, to which word matrices are applied in place.
///
/// Dividing by a power of two only moves the point. The two limbs from `end` on hold each number's sign.
pub struct LimbPair<'a> {
    x: &'a mut [u64],
    y: &'a mut [u64],
    end: usize,
    /// Bits below the point, all zero.
    point: usize,
}

impl<'a> LimbPair<'a> {
    /// Leaves `ints` meaningless until [`LimbPair::finish`] and [`LimbPair::restore`] have run.
    #[inline(always)]
    pub fn new([x, y]: &'a mut [Int; 2], applications: usize) -> Self {
        let end = x.len().max(y.len());
        for int in [&mut *x, &mut *y] {
            let fill = int.fill();
            int.limbs.resize(end, fill);
            int.limbs.set_len(end + applications + 3);
            int.limbs[end..end + 2].fill(fill);
        }
        Self { x: &mut x.limbs, y: &mut y.limbs, end, point: 0 }
    }

    #[inline(always)]
    pub fn set_words(&mut self, [x, y]: [u64; 2]) {
        self.x[..3].copy_from_slice(&[x, 0, 0]);
        self.y[..3].copy_from_slice(&[y, 0, 0]);
        (self.end, self.point) = (1, 0);
    }

    /// Neither number is longer than this.
    #[inline(always)]
    pub fn bits(&self) -> usize {
        let top = |limbs: &[u64]| limbs[self.end - 1] ^ limbs[self.end];
        (64 * self.end).saturating_sub((top(self.x) | top(self.y)).leading_zeros() as usize + self.point)
    }

    /// 64 bits of each number from bit `position`, which is below 64. The numbers are not both even.
    #[inline(always)]
    pub fn words_at(&self, position: u32) -> [i64; 2] {
        let position = self.point + position as usize;
        let word = |limbs: &[u64]| {
            funnel(limbs[position / 64 + 1], limbs[position / 64], position as u32 % 64) as i64
        };
        [word(self.x), word(self.y)]
    }

    /// Both numbers, which have not been halved, scaled from `bits` bits to 126.
    #[inline(always)]
    pub fn leading_bits(&self, bits: usize) -> [i128; 2] {
        debug_assert!(self.point == 0);
        let (position, scale) = (bits.saturating_sub(126), 126usize.saturating_sub(bits));
        let leading = |limbs: &[u64]| {
            let (limbs, part) = (&limbs[position / 64..][..3], position as u32 % 64);
            (join(funnel(limbs[2], limbs[1], part), funnel(limbs[1], limbs[0], part)) as i128) << scale
        };
        [leading(self.x), leading(self.y)]
    }

    /// Multiplies by a matrix whose rows' sizes sum to less than 2^63, and divides exactly by 2^halvings.
    #[inline(always)]
    pub fn apply(&mut self, matrix: &WordMatrix, halvings: u32) {
        let (start, end) = (self.point / 64, self.end);
        let (x, y) = (&mut self.x[..end + 3], &mut self.y[..end + 3]);
        combine(matrix, &mut x[start..=end], &mut y[start..=end]);
        let sign = |top: u64| (top as i64 >> 63) as u64;
        let (x_sign, y_sign) = (sign(x[end]), sign(y[end]));
        (x[end + 1], x[end + 2], y[end + 1], y[end + 2]) = (x_sign, x_sign, y_sign, y_sign);
        self.end += 1;
        while self.end > start + 1 && x[self.end - 1] == x_sign && y[self.end - 1] == y_sign {
            self.end -= 1;
        }
        self.point += halvings as usize;
    }

    /// Shifts out the halvings, and returns the length at which the numbers stand with their signs.
    #[inline(always)]
    pub fn finish(self) -> usize {
        if self.point > 0 {
            for limbs in [self.x, self.y] {
                let sign = limbs[self.end];
                shift_right(&mut limbs[..=self.end], self.point, sign);
            }
        }
        self.end + 1 - self.point / 64
    }

    /// Makes `ints` numbers again, from what [`LimbPair::finish`] returned.
    #[inline(always)]
    pub fn restore(ints: &mut [Int; 2], len: usize) {
        for int in ints {
            let is_negative = int.limbs[len - 1] >> 63 == 1;
            int.limbs.set_flag(is_negative);
            int.limbs.set_len(len - 1);
            int.trim();
        }
    }
}

/// As a function of its own, this loop gets all the registers.
#[inline(never)]
fn combine(matrix: &WordMatrix, x: &mut [u64], y: &mut [u64]) {
    let (mut first, mut second) = (Row::new(matrix.0[0]), Row::new(matrix.0[1]));
    for (x, y) in x.iter_mut().zip(y) {
        (*x, *y) = (first.next(*x, *y), second.next(*x, *y));
    }
}

/// One row of a word matrix on its way along two numbers. A negative entry multiplies the complement of its
/// number, which is one less than its negative, and the carry starts with the difference.
struct Row {
    sizes: [u64; 2],
    signs: [u64; 2],
    carry: u64,
}

impl Row {
    #[inline(always)]
    fn new([p, q]: [i64; 2]) -> Self {
        let (sizes, signs) = ([p.unsigned_abs(), q.unsigned_abs()], [(p >> 63) as u64, (q >> 63) as u64]);
        debug_assert!(sizes[0] + sizes[1] < 1 << 63);
        Self { sizes, signs, carry: (sizes[0] & signs[0]) + (sizes[1] & signs[1]) }
    }

    #[inline(always)]
    fn next(&mut self, x: u64, y: u64) -> u64 {
        let sum = wide_mul(self.sizes[0], x ^ self.signs[0]) + u128::from(self.carry);
        let sum = sum + wide_mul(self.sizes[1], y ^ self.signs[1]);
        self.carry = (sum >> 64) as u64;
        sum as u64
    }
}

/// Columns of a matrix of long integers.
pub struct Matrix<'c>(pub [[Int<'c>; 2]; 2]);

impl<'c> Matrix<'c> {
    /// Multiplies each of `pairs` by this matrix and keeps the limbs in `window`.
    ///
    /// The limbs below the window must come out zero. The results are exact if the window has no end,
    /// and otherwise they are right modulo its width.
    pub fn apply<const PAIRS: usize>(
        &self,
        pairs: [&[Int<'c>; 2]; PAIRS],
        window: Range<usize>,
    ) -> [[Int<'c>; 2]; PAIRS] {
        let [[a, c], [b, d]] = &self.0;
        let longest = |ints: &[Int]| ints.iter().map(Int::len).max().unwrap_or(0);
        let shorter =
            pairs.iter().map(|pair| longest(*pair)).fold(longest(self.0.as_flattened()), usize::min);
        if shorter >= a.context().thresholds.ntt_matrix.max(1) {
            let pairs = pairs.map(|pair| pair.each_ref().map(ntt::Factor::of));
            return ntt::multiply(
                a.context(),
                [[a, b], [c, d]].map(|row| row.map(ntt::Factor::of)),
                pairs,
                window,
            );
        }
        pairs.map(|pair| {
            [[a, b], [c, d]].map(|row| {
                let mut sum = Int::dot(row, pair);
                sum >>= 64 * window.start;
                if sum.len() > window.len() {
                    sum.keep_low_limbs(window.len());
                }
                sum
            })
        })
    }

    /// next·self.
    pub fn then(&self, next: &Self) -> Self {
        Self(next.apply(self.0.each_ref(), 0..usize::MAX))
    }
}
