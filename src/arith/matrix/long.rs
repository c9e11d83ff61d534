//! 2×2 matrices of long integers, and their application to pairs of integers.

use crate::arith::product::{Factor, Plan, spectra, spectra::Spectra};
use crate::arith::{Context, Int};
use core::ops::Range;

/// A matrix of long integers, by columns: each is a pair that the next matrix applies to.
pub struct Matrix<'c>(pub [[Int<'c>; 2]; 2]);

impl<'c> Matrix<'c> {
    pub fn identity(cx: &'c Context) -> Self {
        Self([[1, 0], [0, 1]].map(|column| column.map(|entry| Int::from_word(cx, entry))))
    }

    pub fn transposed(self) -> Self {
        let [[a, c], [b, d]] = self.0;
        Self([[a, b], [c, d]])
    }

    /// The length of the longest entry.
    pub fn bits(&self) -> usize {
        self.0.as_flattened().iter().map(Int::bits).fold(0, usize::max)
    }

    /// Multiplies each of `pairs` by this matrix and keeps the limbs in `window`.
    ///
    /// The results are right modulo the window's width. They are exact if the limbs below it come out zero, and
    /// otherwise within 1.
    pub fn apply<const PAIRS: usize>(
        &self,
        pairs: [&[Int<'c>; 2]; PAIRS],
        window: Range<usize>,
    ) -> [[Int<'c>; 2]; PAIRS] {
        let [[a, c], [b, d]] = &self.0;
        let longest = |ints: &[Int]| ints.iter().map(Int::len).max().unwrap_or(0);
        let shorter =
            pairs.iter().map(|pair| longest(*pair)).fold(longest(self.0.as_flattened()), usize::min);
        if shorter >= a.context().thresholds.transform_matrix.max(1) {
            let pairs = pairs.map(|pair| pair.each_ref().map(Factor::of));
            return spectra::multiply(a.context(), self.rows(), pairs, window);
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

    fn rows(&self) -> [[Factor<'_>; 2]; 2] {
        let [[a, c], [b, d]] = &self.0;
        [[a, b], [c, d]].map(|row| row.map(Factor::of))
    }

    /// next·self.
    pub fn then(&self, next: &Self) -> Self {
        Self(next.apply(self.0.each_ref(), 0..usize::MAX))
    }
}

/// A matrix that is applied to a pair and then multiplied by one of its own size. It is transformed only once.
pub struct Prepared<'c> {
    pub matrix: Matrix<'c>,
    spectra: Option<Spectra<'c, 2>>,
}

impl<'c> Prepared<'c> {
    pub fn new(matrix: Matrix<'c>) -> Self {
        let (cx, len) = (matrix.0[0][0].context(), matrix.bits() / 64);
        let rows = matrix.rows();
        let is_long = len >= cx.thresholds.transform_matrix;
        let spectra = is_long.then(|| Spectra::new(cx, Plan::new(cx, &rows, (4, len), &(0..usize::MAX))));
        Self { spectra, matrix }
    }

    /// As [`Matrix::apply`].
    pub fn apply(&mut self, pair: &[Int<'c>; 2], window: Range<usize>) -> [Int<'c>; 2] {
        let [product] = match &mut self.spectra {
            Some(spectra) => spectra.times(self.matrix.rows(), [pair.each_ref().map(Factor::of)], window),
            None => self.matrix.apply([pair], window),
        };
        product
    }

    /// next·self.
    pub fn then(self, next: &Matrix<'c>) -> Matrix<'c> {
        let Some(mut spectra) = self.spectra else { return self.matrix.then(next) };
        spectra.transpose();
        Matrix(spectra.times(self.matrix.transposed().rows(), next.rows(), 0..usize::MAX)).transposed()
    }
}
