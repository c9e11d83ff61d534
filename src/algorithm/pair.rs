//! Two operands on their way to (gcd, 0), with the cofactors that the caller asked for.

use crate::arith::{Int, LimbPair, Matrix, WordMatrix};

/// Every step from the low end works on this, so each is written once for no cofactor, one, or the whole matrix.
///
/// With (A, B) the operands at the start, 2^`halvings`·`values` = A·`columns[0]` + B·`columns[1]`.
/// Between steps neither value is negative.
pub struct Pair<'c> {
    pub values: [Int<'c>; 2],
    pub columns: [Option<[Int<'c>; 2]>; 2],
    pub halvings: usize,
}

impl<'c> Pair<'c> {
    /// A pair is lopsided if its lengths differ by more than this share.
    pub const LOPSIDED_SHARE: usize = 16;

    /// `tracked` says whether the cofactors of A and of B are wanted.
    #[inline]
    pub fn new(values: [Int<'c>; 2], tracked: [bool; 2]) -> Self {
        let cx = values[0].context();
        let first = tracked[0].then(|| [Int::from_word(cx, 1), Int::zero(cx)]);
        let second = tracked[1].then(|| [Int::zero(cx), Int::from_word(cx, 1)]);
        Self { values, columns: [first, second], halvings: 0 }
    }

    /// The steps so far, of a pair that tracks both columns.
    pub fn into_matrix(self) -> Matrix<'c> {
        Matrix(self.columns.map(|column| column.expect("both columns are tracked")))
    }

    #[inline]
    pub fn a(&self) -> &Int<'c> {
        &self.values[0]
    }

    #[inline]
    pub fn b(&self) -> &Int<'c> {
        &self.values[1]
    }

    /// Limbs in the longer value.
    #[inline]
    pub fn len(&self) -> usize {
        self.a().len().max(self.b().len())
    }

    /// Limbs in the longest cofactor.
    #[inline]
    pub fn cofactor_len(&self) -> usize {
        self.columns.iter().flatten().map(|[u, v]| u.len().max(v.len())).max().unwrap_or(0)
    }

    #[inline]
    pub fn is_lopsided(&self) -> bool {
        is_lopsided(&self.values)
    }

    #[inline]
    pub fn has_cofactors(&self) -> bool {
        self.columns.iter().any(Option::is_some)
    }

    #[inline]
    fn tracked(&mut self) -> impl Iterator<Item = &mut [Int<'c>; 2]> {
        self.columns.iter_mut().flatten()
    }

    #[inline]
    pub fn swap(&mut self) {
        self.values.swap(0, 1);
        self.tracked().for_each(|column| column.swap(0, 1));
    }

    /// Makes a ≥ b.
    #[inline]
    pub fn order(&mut self) {
        if self.a() < self.b() {
            self.swap();
        }
    }

    /// Negates the rows whose value is negative.
    #[inline]
    pub fn make_positive(&mut self) {
        for row in 0..2 {
            if self.values[row].make_positive() {
                self.tracked().for_each(|column| column[row].negate());
            }
        }
    }

    /// Divides one value, which is not zero, by its power of two. The other is odd.
    pub fn make_odd(&mut self, row: usize) {
        let zeros = self.values[row].make_odd();
        self.tracked().for_each(|column| column[1 - row] <<= zeros);
        self.halvings += zeros;
    }

    /// Euclid's step: (a, b) becomes (b, a mod b), for b > 0.
    pub fn divide(&mut self) {
        let has_cofactors = self.has_cofactors();
        let [a, b] = &mut self.values;
        if has_cofactors {
            let quotient = a.divide(b);
            self.tracked().for_each(|[u, v]| u.subtract_product(&quotient, v));
        } else {
            a.reduce(b);
        }
        self.swap();
    }

    /// Multiplies by a matrix that has [`WordMatrix::sizes`], and divides exactly by 2^halvings.
    pub fn apply_word(&mut self, matrix: WordMatrix, halvings: u32) {
        let sizes = matrix.sizes();
        for ints in self.columns.iter_mut().flatten().chain([&mut self.values]) {
            LimbPair::with(ints, 1, |pair| pair.apply(&sizes));
        }
        self.values.iter_mut().for_each(|value| *value >>= halvings as usize);
        self.halvings += halvings as usize;
        self.make_positive();
    }

    /// Lets the cofactors follow a long matrix of 64·`limbs` halvings, which has been applied to the values.
    pub fn follow(&mut self, matrix: &Matrix<'c>, limbs: usize) {
        for column in self.tracked() {
            [*column] = matrix.apply([column], 0..usize::MAX);
        }
        self.halvings += 64 * limbs;
    }
}

/// Whether a division gains a share of the length. A run of smaller ones would take quadratic time.
#[inline]
pub fn is_lopsided([a, b]: &[Int; 2]) -> bool {
    a.len().abs_diff(b.len()) > (a.len().max(b.len()) / Pair::LOPSIDED_SHARE).max(1)
}
