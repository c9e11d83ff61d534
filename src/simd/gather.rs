//! 2×2 matrices of words, and the product of a run of table entries.

/// The rows of a matrix in a table.
pub type Entry = [[i16; 2]; 2];

/// A way to multiply small matrices, exactly while their entries stay below 2^50.
pub trait Gather: Copy {
    type Matrix: Copy;

    fn entry(self, entry: &Entry) -> Self::Matrix;
    /// second·first, which the caller knows to fit.
    fn product(self, first: Self::Matrix, second: Self::Matrix) -> Self::Matrix;
    /// second·first, only if the sizes of each row's entries sum to less than 2^50.
    fn checked_product(self, first: Self::Matrix, second: Self::Matrix) -> Option<Self::Matrix>;
    fn words(self, matrix: Self::Matrix) -> WordMatrix;
}

/// [`Gather`] in integer registers, where `product` is exact up to 2^63.
#[derive(Clone, Copy)]
pub struct Scalar;

impl Gather for Scalar {
    type Matrix = WordMatrix;

    #[inline(always)]
    fn entry(self, [[p, q], [r, s]]: &Entry) -> WordMatrix {
        WordMatrix([[i64::from(*p), i64::from(*q)], [i64::from(*r), i64::from(*s)]])
    }

    #[inline(always)]
    fn product(self, first: WordMatrix, second: WordMatrix) -> WordMatrix {
        first.then(&second)
    }

    #[inline(always)]
    fn checked_product(self, first: WordMatrix, second: WordMatrix) -> Option<WordMatrix> {
        first.then_within(&second, 50)
    }

    #[inline(always)]
    fn words(self, matrix: WordMatrix) -> WordMatrix {
        matrix
    }
}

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

    /// self·(x, y), rounded to nearest, for fractions x and y in units of 2^−63. The entries are below 2^62.
    #[inline(always)]
    pub fn times_fractions(&self, [x, y]: [i64; 2]) -> [i64; 2] {
        let product = |entry: i64, fraction: i64| i128::from(2 * entry) * i128::from(fraction);
        let row = |[p, q]: [i64; 2]| {
            let sum = product(p, x) + product(q, y);
            (sum >> 64) as i64 - (sum as i64 >> 63)
        };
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
