//! Batch GCD, and the product of many values: their signs and zeros, and their way into and out of the trees.

use super::engine::{Engine, with_engine};
use crate::arith::{Context, Int, check_size};
use crate::job::batch::{self, Leaves};
use crate::operand::{BigOperand, PRIVATE, checked_len, is_negative, limbs_of, magnitude, zero};
use alloc::vec::Vec;

/// For each value, its gcd with the product of all the others, in quasi-linear time.
///
/// An answer above 1 shows a factor that the value shares, as weak RSA keys do. A value that occurs twice gets its own
/// size. Long batches use the current rayon pool.
///
/// # Panics
///
/// If a value or an answer is longer than [`MAX_BITS`](crate::MAX_BITS). Their total may be.
///
/// ```
/// use num_bigint::BigUint;
///
/// let moduli = [11 * 13, 17 * 19, 13 * 23u32].map(BigUint::from);
/// assert_eq!(big_gcd::batch_gcd(&moduli), [13, 1, 13u32].map(BigUint::from));
/// ```
#[must_use]
pub fn batch_gcd<T: BigOperand>(values: &[T]) -> Vec<T> {
    with_engine(|engine| engine.batch_gcd(values))
}

/// For each value, its gcd with the product of `others`, in quasi-linear time.
///
/// # Panics
///
/// If a value or an answer is longer than [`MAX_BITS`](crate::MAX_BITS). Their total may be.
///
/// ```
/// use num_bigint::BigUint;
///
/// let (new, known) = ([11 * 13, 11 * 19u32].map(BigUint::from), [13 * 23, 29 * 31u32].map(BigUint::from));
/// assert_eq!(big_gcd::batch_gcd_against(&new, &known), [13, 1u32].map(BigUint::from));
/// ```
#[must_use]
pub fn batch_gcd_against<T: BigOperand>(values: &[T], others: &[T]) -> Vec<T> {
    with_engine(|engine| engine.batch_gcd_against(values, others))
}

/// The product of all the values, by a balanced tree. It is 1 for none.
///
/// # Panics
///
/// If a value or the product is longer than [`MAX_BITS`](crate::MAX_BITS).
///
/// ```
/// use num_bigint::BigInt;
///
/// assert_eq!(big_gcd::product(&[2, -3, 7].map(BigInt::from)), BigInt::from(-42));
/// ```
#[must_use]
pub fn product<T: BigOperand>(values: &[T]) -> T {
    with_engine(|engine| engine.product(values))
}

/// Values whose last gcds are taken together, so that their copies take little memory.
const SLAB: usize = 4096;

/// The values that are not zero, shortest first, as the marks of [`Leaves`].
struct Sorted<'a, T> {
    values: &'a [T],
    marks: Vec<(usize, u64)>,
}

impl<'a, T: BigOperand> Sorted<'a, T> {
    fn new(values: &'a [T]) -> Self {
        let lengths = values.iter().map(|value| checked_len(value) as u64).enumerate();
        let mut marks: Vec<_> = [(0, 0)].into_iter().chain(lengths.filter(|&(_, len)| len > 0)).collect();
        marks.sort_by_key(|&(_, len)| len);
        (1..marks.len()).for_each(|index| marks[index].1 += marks[index - 1].1);
        Self { values, marks }
    }

    fn zeros(&self) -> usize {
        self.values.len() + 1 - self.marks.len()
    }

    fn with_leaves<R>(&self, work: impl FnOnce(Leaves) -> R) -> R {
        fn loader<F: Fn(&Context, usize) -> Int<'_>>(load: F) -> F {
            load
        }
        work(Leaves { load: &loader(|cx, index| magnitude(cx, &self.values[index])), marks: &self.marks })
    }

    /// Of the magnitudes, without the zeros.
    fn product(&self, cx: &Context, is_negative: bool) -> T {
        let bits = |value: &T| {
            limbs_of(value)
                .last()
                .map_or(0, |top| 64 * (limbs_of(value).len() as u64 - 1) + u64::from(top.ilog2()))
        };
        check_size(usize::try_from(self.values.iter().map(bits).sum::<u64>() / 64 + 1).unwrap_or(usize::MAX));
        let product = self.with_leaves(|leaves| batch::product(cx, leaves));
        check_size(product.len());
        T::assemble(is_negative, &product, PRIVATE)
    }
}

impl Engine {
    /// As [`batch_gcd`].
    ///
    /// ```
    /// let values = [6, 35, -10].map(num_bigint::BigInt::from);
    /// assert_eq!(big_gcd::Engine::new().batch_gcd(&values), [2.into(), 5.into(), 10.into()]);
    /// ```
    #[must_use]
    pub fn batch_gcd<T: BigOperand>(&mut self, values: &[T]) -> Vec<T> {
        let sorted = Sorted::new(values);
        if sorted.zeros() == 0 {
            let residues = sorted.with_leaves(|leaves| batch::residues(&self.cx, leaves, None));
            return self.gcds_with(&sorted, residues, zero);
        }
        let is_only_zero = |value: &T| sorted.zeros() == 1 && limbs_of(value).len() == 0;
        let gcd = |value| {
            if is_only_zero(value) { sorted.product(&self.cx, false) } else { T::size_of(value, PRIVATE) }
        };
        values.iter().map(gcd).collect()
    }

    /// As [`batch_gcd_against`].
    ///
    /// ```
    /// let [values, others] = [[6, 35], [10, 9]].map(|list| list.map(num_bigint::BigInt::from));
    /// assert_eq!(big_gcd::Engine::new().batch_gcd_against(&values, &others), [6.into(), 5.into()]);
    /// ```
    #[must_use]
    pub fn batch_gcd_against<T: BigOperand>(&mut self, values: &[T], others: &[T]) -> Vec<T> {
        let (sorted, others) = (Sorted::new(values), Sorted::new(others));
        if others.zeros() > 0 {
            return values.iter().map(|value| T::size_of(value, PRIVATE)).collect();
        }
        let of_zero = if sorted.zeros() > 0 { others.product(&self.cx, false) } else { zero() };
        let residues = sorted.with_leaves(|leaves| {
            others.with_leaves(|others| batch::residues(&self.cx, leaves, Some(others)))
        });
        self.gcds_with(&sorted, residues, || T::size_of(&of_zero, PRIVATE))
    }

    /// As [`product`].
    ///
    /// ```
    /// assert_eq!(big_gcd::Engine::new().product::<num_bigint::BigInt>(&[]), 1.into());
    /// ```
    #[must_use]
    pub fn product<T: BigOperand>(&mut self, values: &[T]) -> T {
        let (sorted, negatives) =
            (Sorted::new(values), values.iter().filter(|value| is_negative(*value)).count());
        if sorted.zeros() > 0 { zero() } else { sorted.product(&self.cx, negatives % 2 == 1) }
    }

    /// Each value's gcd with its residue, in the values' own order.
    fn gcds_with<T: BigOperand>(
        &mut self,
        sorted: &Sorted<T>,
        mut residues: Vec<Vec<u64>>,
        of_zero: impl Fn() -> T,
    ) -> Vec<T> {
        let start = |value| if limbs_of(value).len() == 0 { of_zero() } else { zero() };
        let mut gcds: Vec<T> = sorted.values.iter().map(start).collect();
        for (marks, residues) in sorted.marks[1..].chunks(SLAB).zip(residues.chunks_mut(SLAB)) {
            let pair = |(&(index, _), residue): (&(usize, u64), &mut Vec<u64>)| {
                (
                    T::size_of(&sorted.values[index], PRIVATE),
                    T::assemble(false, &core::mem::take(residue), PRIVATE),
                )
            };
            let pairs: Vec<_> = marks.iter().zip(residues).map(pair).collect();
            marks.iter().zip(self.gcd_pairs(&pairs)).for_each(|(&(index, _), gcd)| gcds[index] = gcd);
        }
        gcds
    }
}
