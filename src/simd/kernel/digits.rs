//! Loops over redundant digits: applying a matrix, and the schoolbook product.

use super::blocks_mut;
use crate::simd::{Block, Lanes, MAX_LANES, Rows, Simd, Vector};

/// Twice as many digits as a vector has lanes: the even ones, and then the odd ones. So half of the high parts
/// reach the next digit without changing lanes.
pub type OddEven<S> = [Block<S>; 2];

/// Replaces (x, y) by `matrix`·(x, y), and returns the carries out of their top digits.
/// The sizes of each row's entries sum to less than 2^(D−1).
///
/// It goes from the top down, so that the next round of Euclid's steps can start before it ends.
#[inline(always)]
pub fn apply<S: Rows>(
    simd: S,
    [[p, q], [r, s]]: [[i64; 2]; 2],
    x: &mut [OddEven<S>],
    y: &mut [OddEven<S>],
) -> [i64; 2] {
    debug_assert!((p.abs() + q.abs()).max(r.abs() + s.abs()) < 1 << (S::DIGIT_BITS - 1));
    assert!(x.len() == y.len());
    let (l, Some(mut index)) = (simd.lanes(), x.len().checked_sub(1)) else { return [0; 2] };
    let rows = [[simd.multiplier(p), simd.multiplier(q)], [simd.multiplier(r), simd.multiplier(s)]];
    macro_rules! split {
        ($half:expr) => {{
            let digits = [l.load(&x[index][$half]), l.load(&y[index][$half])];
            [simd.split(rows[0], digits), simd.split(rows[1], digits)]
        }};
    }
    let mut odd = split!(1);
    let carries = [l.store(odd[0][1]), l.store(odd[1][1])];
    loop {
        let even = split!(0);
        x[index][1] = l.store(simd.join(odd[0][0], even[0][1]));
        y[index][1] = l.store(simd.join(odd[1][0], even[1][1]));
        let (above, highs) = (index, [odd[0][1], odd[1][1]]);
        macro_rules! finish_even {
            ($below:expr) => {
                x[above][0] = l.store(simd.join(even[0][0], l.shift_in($below[0], highs[0])));
                y[above][0] = l.store(simd.join(even[1][0], l.shift_in($below[1], highs[1])));
            };
        }
        if index == 0 {
            finish_even!([l.splat(S::NO_CARRY); 2]);
            break;
        }
        index -= 1;
        odd = split!(1);
        finish_even!([odd[0][1], odd[1][1]]);
    }
    let lanes: &[u64] = bytemuck::cast_slice(&carries);
    [1, 2].map(|i| lanes[i * S::Lanes::COUNT - 1].wrapping_sub(S::NO_CARRY) as i64)
}

/// Vectors of columns that `multiply` sums at once.
const GROUP: usize = 3;

/// Zero digits that `multiply` needs on each side of its longer factor.
pub const PADDING: usize = GROUP * MAX_LANES;

/// The most digits in the shorter factor: each adds at most 1.5·2^51 to a column, which has 63 bits,
/// and less than 2^52 to a shifted low sum, which has 64.
pub const MAX_TERMS: usize = 2048;

/// Writes `count` signed integer column sums of short·long, from column `first` on, which lacks the high parts
/// from the one below. `columns` has `PADDING` words to spare.
#[inline(always)]
pub fn multiply<S: Simd>(
    simd: S,
    short: &[u64],
    padded_long: &[u64],
    first: usize,
    columns: &mut [u64],
    count: usize,
) {
    let (width, long_len) = (GROUP * S::Lanes::COUNT, padded_long.len() - 2 * PADDING);
    let mut high_below = simd.lanes().splat(0);
    for (index, group) in columns[..count.next_multiple_of(width)].chunks_exact_mut(width).enumerate() {
        let column = first + index * width;
        let end = short.len().min(column + width);
        let start = (column + 1).saturating_sub(long_len).min(end);
        let long = padded_long.get(PADDING + column + 1 - end..).unwrap_or_default();
        let terms = short[start..end].iter().rev().zip(long.windows(width));
        sum_group(simd, terms, end - start, &mut high_below, group);
    }
}

/// Writes `count` signed integer column sums of `rows`, each times its digit. A row is as long as `columns`, which
/// has `PADDING` words to spare.
#[inline(always)]
pub fn weighted_sum<S: Simd>(simd: S, digits: &[u64], rows: &[u64], columns: &mut [u64], count: usize) {
    let (width, row_len) = (GROUP * S::Lanes::COUNT, columns.len());
    let mut high_below = simd.lanes().splat(0);
    for (index, group) in columns[..count.next_multiple_of(width)].chunks_exact_mut(width).enumerate() {
        let terms = digits.iter().zip(rows.chunks_exact(row_len).map(|row| &row[index * width..][..width]));
        sum_group(simd, terms, digits.len(), &mut high_below, group);
    }
}

/// One group of columns, from `count` terms that are each a digit times a run of digits.
#[inline(always)]
fn sum_group<'a, S: Simd>(
    simd: S,
    terms: impl Iterator<Item = (&'a u64, &'a [u64])>,
    count: usize,
    high_below: &mut Vector<S>,
    group: &mut [u64],
) {
    assert!(count <= MAX_TERMS && S::DIGIT_BITS <= 51);
    let l = simd.lanes();
    let bias = |part: usize| S::PRODUCT_BIAS[part].wrapping_mul(count as u64).wrapping_neg();
    let mut sums = [[l.splat(bias(0)), l.splat(bias(1))]; GROUP];
    for (&digit, run) in terms {
        for (i, sums) in sums.iter_mut().enumerate() {
            *sums = simd.multiply_add(*sums, l.splat(digit), l.load_from(&run[i * S::Lanes::COUNT..]));
        }
    }
    for (block, [low, high]) in blocks_mut::<S>(group).iter_mut().zip(sums) {
        *block = l.store(l.add(l.shift_right(low, S::LOW_SHIFT), l.shift_in(*high_below, high)));
        *high_below = high;
    }
}
