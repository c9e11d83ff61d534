//! 2×2 matrices of words and of long integers, and their application to pairs of integers.

use super::{Int, limbs::wide_mul, ntt};
use core::ops::Range;

/// Rows of a matrix of signed words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordMatrix(pub [[i64; 2]; 2]);

impl WordMatrix {
    pub const IDENTITY: Self = Self([[1, 0], [0, 1]]);

    /// self·(x, y) mod 2^64.
    #[inline(always)]
    pub fn times(&self, [x, y]: [i64; 2]) -> [i64; 2] {
        let row = |[p, q]: [i64; 2]| p.wrapping_mul(x).wrapping_add(q.wrapping_mul(y));
        [row(self.0[0]), row(self.0[1])]
    }

    #[inline(always)]
    pub fn times_wide(&self, [x, y]: [i64; 2]) -> [i128; 2] {
        let row = |[p, q]: [i64; 2]| i128::from(p) * i128::from(x) + i128::from(q) * i128::from(y);
        [row(self.0[0]), row(self.0[1])]
    }

    /// next·self, which the caller knows to fit.
    #[inline(always)]
    pub fn then(&self, next: &Self) -> Self {
        let [[a, b], [c, d]] = self.0;
        let row = |[p, q]: [i64; 2]| [p * a + q * c, p * b + q * d];
        Self([row(next.0[0]), row(next.0[1])])
    }

    /// next·self, if the sizes of each row's entries sum to less than 2^bits, with `bits` at most 63.
    #[inline(always)]
    pub fn then_within(&self, next: &Self, bits: u32) -> Option<Self> {
        let [[a, b], [c, d]] = self.0;
        let entry = |p: i64, x: i64, q: i64, y: i64| p.checked_mul(x)?.checked_add(q.checked_mul(y)?);
        let [[p, q], [r, s]] = next.0;
        let rows = [[entry(p, a, q, c)?, entry(p, b, q, d)?], [entry(r, a, s, c)?, entry(r, b, s, d)?]];
        let norm = |[p, q]: [i64; 2]| p.unsigned_abs().saturating_add(q.unsigned_abs());
        ((norm(rows[0]) | norm(rows[1])) >> bits == 0).then_some(Self(rows))
    }
}

/// Two integers, padded to one length while word matrices are applied to them.
pub struct LimbPair<'a, 'c> {
    ints: &'a mut [Int<'c>; 2],
    /// Low bits that are zero and no longer count. They are shifted out when the pair is dropped.
    halvings: usize,
}

impl<'a, 'c> LimbPair<'a, 'c> {
    #[inline(always)]
    pub fn new(ints: &'a mut [Int<'c>; 2]) -> Self {
        let len = ints[0].len().max(ints[1].len());
        for int in &mut *ints {
            int.limbs.resize(len, int.fill());
        }
        Self { ints, halvings: 0 }
    }

    /// Neither number is longer than this.
    #[inline(always)]
    pub fn bits(&self) -> usize {
        let [x, y] = &*self.ints;
        let top = |int: &Int| int.limbs.last().map_or(0, |top| top ^ int.fill());
        (64 * x.len()).saturating_sub((top(x) | top(y)).leading_zeros() as usize + self.halvings)
    }

    /// 64 bits of each number, from bit `position` on.
    #[inline(always)]
    pub fn words_at(&self, position: usize) -> [i64; 2] {
        let [x, y] = &*self.ints;
        [x.word_at(self.halvings + position) as i64, y.word_at(self.halvings + position) as i64]
    }

    /// Multiplies by a matrix whose rows' sizes sum to less than 2^63, and divides exactly by 2^halvings.
    #[inline(always)]
    pub fn apply(&mut self, matrix: &WordMatrix, halvings: u32) {
        let [x, y] = &mut *self.ints;
        let start = x.len().min(self.halvings / 64);
        let (mut first, mut second) = (Row::new(matrix.0[0]), Row::new(matrix.0[1]));
        for (x, y) in x.limbs[start..].iter_mut().zip(&mut y.limbs[start..]) {
            (*x, *y) = (first.next(*x, *y), second.next(*x, *y));
        }
        let tops = [first.next(x.fill(), y.fill()), second.next(x.fill(), y.fill())];
        (x.negative, y.negative) = (tops[0] >> 63 == 1, tops[1] >> 63 == 1);
        let len = x.len() + usize::from((tops[0] ^ x.fill()) | (tops[1] ^ y.fill()) != 0);
        for (int, top) in [(x, tops[0]), (y, tops[1])] {
            int.limbs.push(top);
            int.limbs.truncate(len);
        }
        self.halvings += halvings as usize;
    }
}

impl Drop for LimbPair<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        for int in &mut *self.ints {
            *int >>= self.halvings;
            int.trim();
        }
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
        if shorter >= a.cx.thresholds.ntt_matrix.max(1) {
            let pairs = pairs.map(|pair| pair.each_ref().map(ntt::Factor::of));
            return ntt::multiply(a.cx, [[a, b], [c, d]].map(|row| row.map(ntt::Factor::of)), pairs, window);
        }
        pairs.map(|[x, y]| {
            [[a, b], [c, d]].map(|[p, q]| {
                let mut sum = p * x;
                sum += &(q * y);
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
