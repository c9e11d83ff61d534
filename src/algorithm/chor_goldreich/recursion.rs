//! Schönhage's divide and conquer, over the plus-minus matrices.
//!
//! s halvings depend only on the low s bits, and their matrix is the product of two matrices of s/2. Low bits
//! are exact where leading bits would only approximate, so no step is ever taken back.

use super::round::{PlusMinus, ROUND};
use super::runs::{self, Until};
use super::watch::Watch;
use crate::algorithm::Pair;
use crate::arith::{Int, Matrix, Prepared};

/// The fewest limbs that hold whole rounds.
const UNIT: usize = 11;
const _: () = assert!((64 * UNIT).is_multiple_of(ROUND as usize));

/// Applies one long matrix to a pair whose a is odd, and leaves its values with any signs. Unless it `is_recursive`, that
/// is the matrix of one leaf.
pub fn step<W: Watch>(pair: &mut Pair, is_recursive: bool) -> W {
    // Longer steps add a level of recursion, and shorter ones add passes over the whole operands. Leaves
    // of 121·2^k limbs make entries that just fit a transform of 2^k points.
    let wanted = ((pair.len() + pair.cofactor_len()) / 2).min(2 * pair.len());
    let leaf = (pair.a().context().thresholds.half_gcd_leaf.min(wanted) / UNIT).max(1) * UNIT;
    let limbs = if is_recursive { leaf << (wanted / leaf).max(1).ilog2() } else { leaf };
    let mut table = PlusMinus::START;
    let steps = gather(&pair.values, limbs, leaf, &mut table);
    pair.apply(&steps.matrix, steps.limbs);
    W::START.then(steps.watch, pair.a().is_negative())
}

/// A matrix, and the limbs of halvings that it stands for.
struct Steps<'c, W> {
    matrix: Matrix<'c>,
    limbs: usize,
    watch: W,
}

/// The steps that halve `values` by `limbs` limbs, which is `leaf` times a power of two. They may end early
/// if b is zero from there on, as far as these limbs show: that is how a large gcd is found in good time.
fn gather<'c, W: Watch>(
    values: &[Int<'c>; 2],
    limbs: usize,
    leaf: usize,
    table: &mut PlusMinus,
) -> Steps<'c, W> {
    // The last step looks one bit further. Any guess at that bit keeps the gcd, but not the symbol.
    let known = limbs + usize::from(W::READS_SIGNS);
    let low = values.each_ref().map(|value| value.low_limbs(known));
    if limbs == leaf {
        let mut pair = Pair::new(low, [true; 2]);
        let watch = runs::reduce(&mut pair, table, Until::Rounds(64 * limbs / ROUND as usize));
        return Steps { matrix: pair.into_matrix(), limbs, watch };
    }
    let half = limbs / 2;
    let Steps { matrix, limbs: done, watch } = gather::<W>(&low, half, leaf, table);
    let mut first = Prepared::new(matrix);
    let mut rest = first.apply(&low, done..known);
    drop(low);
    if rest[1].is_zero() {
        return Steps { matrix: first.matrix, limbs: done, watch };
    }
    if done < half {
        // The zeros came to an end after all, so the halvings that were left out are due.
        let (skipped, mut matrix) = (64 * (half - done), first.matrix);
        rest[1] >>= skipped;
        matrix.0.iter_mut().for_each(|column| column[0] <<= skipped);
        table.skip(skipped);
        first = Prepared::new(matrix);
    }
    let second = gather(&rest, half, leaf, table);
    drop(rest);
    let matrix = first.then(&second.matrix);
    let watch = watch.then(second.watch, matrix.0[1][0].is_negative());
    Steps { matrix, limbs: half + second.limbs, watch }
}
