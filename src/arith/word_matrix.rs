//! A 2×2 matrix of signed words: a run of steps, gathered.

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

    /// self·(x, y), rounded to nearest, for fractions x and y in units of 2^−64.
    #[inline(always)]
    pub fn times_fractions(&self, [x, y]: [i64; 2]) -> [i64; 2] {
        let product = |entry: i64, fraction: i64| i128::from(entry) * i128::from(fraction);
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
