//! Lehmer's method: Euclid's steps found on the leading bits, and gathered into a matrix.
//!
//! A product of such steps has determinant ±1 even where a last quotient is wrong, so nothing is checked and
//! nothing is taken back. The steps stop short of a large quotient, which is left to a division.

use super::Pair;
use crate::arith::{Int, WordMatrix};

/// A gap in length from which a quotient is large: leading words may no longer hold it.
const LARGE_QUOTIENT_BITS: usize = 28;

/// Progress on one pair of words. The entries stay below 2^30, and so does the error of what is left of 2^34.
const WORD_PROGRESS: usize = 30;

/// Whether the next quotient of an ordered pair is large.
#[inline]
pub fn is_lopsided(pair: &Pair) -> bool {
    pair.a().bits() >= pair.b().bits() + LARGE_QUOTIENT_BITS
}

/// Euclid's steps on x ≥ y until y is below `floor`, which is at least 2^34. Also counts the steps.
#[inline(always)]
fn word_steps(mut x: u64, mut y: u64, floor: u64) -> (WordMatrix, usize) {
    let (WordMatrix([mut row_x, mut row_y]), mut count) = (WordMatrix::IDENTITY, 0);
    while y >= floor {
        let quotient = (x / y) as i64;
        (x, y) = (y, x % y);
        (row_x, row_y) = (row_y, [row_x[0] - quotient * row_y[0], row_x[1] - quotient * row_y[1]]);
        count += 1;
    }
    (WordMatrix([row_x, row_y]), count)
}

/// The rows that make x and y positive and ordered, and the results.
#[inline(always)]
fn ordered(WordMatrix(rows): WordMatrix, values: [i128; 2]) -> (WordMatrix, [u128; 2]) {
    let row = |i: usize| {
        (values[i].unsigned_abs(), if values[i] < 0 { [-rows[i][0], -rows[i][1]] } else { rows[i] })
    };
    let (first, second) = (row(0), row(1));
    let (first, second) = if first.0 < second.0 { (second, first) } else { (first, second) };
    (WordMatrix([first.1, second.1]), [first.0, second.0])
}

/// Steps on the leading 126 bits of two numbers, until the smaller is `progress` bits shorter than the larger was,
/// or the words are spent.
#[inline(always)]
fn double_word_steps(leading: [i128; 2], progress: usize) -> (WordMatrix, usize) {
    let (mut matrix, mut values, mut count) = (WordMatrix::IDENTITY, leading, 0);
    for _ in 0..2 {
        let (so_far, [x, y]) = ordered(matrix, values);
        let lost = x.leading_zeros() as usize;
        let Some(left) = (progress + 2).checked_sub(lost).filter(|&left| left > 0) else { break };
        let word = |value: u128| (value << lost >> 64) as u64;
        let (steps, more) = word_steps(word(x), word(y), 1 << (64 - left.min(WORD_PROGRESS)));
        (matrix, count) = (so_far.then(&steps), count + more);
        let row = |[p, q]: [i64; 2]| {
            leading[0].wrapping_mul(p.into()).wrapping_add(leading[1].wrapping_mul(q.into()))
        };
        values = [row(matrix.0[0]), row(matrix.0[1])];
    }
    (matrix, count)
}

/// Word matrices of up to 60 bits of progress each, on an ordered pair that is not lopsided. They end once b is
/// about to go below 2^bits, or the pair is lopsided, or after `most`. Returns the count of quotients.
pub fn steps(pair: &mut Pair, bits: usize, most: usize) -> usize {
    let mut count = 0;
    pair.apply_while(
        most,
        #[inline(always)]
        |values| {
            let length = values.bits();
            let (matrix, quotients) =
                double_word_steps(values.leading_bits(length), length.saturating_sub(bits));
            count += quotients;
            (quotients > 0).then_some((matrix, 0))
        },
    );
    debug_assert!(count > 0);
    count
}

/// What Euclid's steps met on their way.
#[derive(Default)]
pub struct Quotients {
    pub count: usize,
    pub any_large: bool,
}

/// Euclid's steps until the pair is ordered and b is below 2^bits. A long way is found recursively, from twice
/// as many leading bits as it takes off, so the time is quasi-linear.
pub fn reduce_to(pair: &mut Pair, bits: usize, quotients: &mut Quotients) {
    let recursive_bits = 64 * pair.a().context().thresholds.recursive_euclid.max(2);
    loop {
        pair.order();
        let length = pair.a().bits();
        if pair.b().bits() <= bits {
            return;
        }
        // The leading bits are at most two thirds of the operands.
        let progress = (length - bits).min(length.saturating_sub(192) / 3);
        // Even a large quotient is left to the recursion if it fits, or a run of them would take a pass each.
        if progress >= recursive_bits && 2 * (length - pair.b().bits()) < progress {
            let position = length - 2 * progress - 128;
            let mut leading = Pair::new(pair.values.each_ref().map(|x| x.shifted_right(position)), [true; 2]);
            reduce_to(&mut leading, progress + 128, quotients);
            pair.apply(&leading.into_matrix(), 0);
        } else if is_lopsided(pair) {
            pair.divide();
            quotients.count += 1;
            quotients.any_large = true;
        } else {
            quotients.count += steps(pair, bits, (length - bits).div_ceil(50));
        }
    }
}

/// Whether one of the first `count` quotients of two positive numbers is large, as far as `progress` bits.
/// With a short count the steps are the same in number for nearly all operands, and run in the shadow of what follows.
#[inline(always)]
pub fn sees_large_quotient(a: &Int, b: &Int, count: usize, progress: u32) -> bool {
    let position = a.bits().max(b.bits()).saturating_sub(64);
    let (x, y) = (a.word_at(position), b.word_at(position));
    let (mut x, mut y) = (x.max(y), x.min(y));
    let floor = y >> progress;
    for _ in 0..count {
        if y <= floor {
            break;
        }
        (x, y) = (y, x % y);
    }
    y <= x >> 20
}
