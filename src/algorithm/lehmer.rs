//! Lehmer's method: Euclid's steps found on the leading bits, and gathered into a matrix.
//!
//! A product of such steps has determinant ±1 even where a last quotient is wrong, so nothing is checked and
//! nothing is taken back. The steps stop short of a large quotient, which is left to a division.

use super::Pair;
use crate::arith::{WordMatrix, limbs::join};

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

/// Steps on x ≥ y, which are the leading 127 bits, until y has lost `progress` bits or the words are spent.
#[inline(always)]
fn double_word_steps(x: u128, y: u128, progress: usize) -> (WordMatrix, usize) {
    let floor = |progress: usize| 1 << (64 - progress.min(WORD_PROGRESS));
    let (first, count) = word_steps((x >> 63) as u64, (y >> 63) as u64, floor(progress));
    if progress <= WORD_PROGRESS {
        return (first, count);
    }
    let mut rows = first.0.map(|[p, q]| {
        let value = x.wrapping_mul(p as u128).wrapping_add(y.wrapping_mul(q as u128)) as i128;
        (value.unsigned_abs(), if value < 0 { [-p, -q] } else { [p, q] })
    });
    if rows[0].0 < rows[1].0 {
        rows.swap(0, 1);
    }
    let [(x, row_x), (y, row_y)] = rows;
    let shift = 64 - x.leading_zeros() as usize;
    let (second, more) = word_steps((x >> shift) as u64, (y >> shift) as u64, floor(progress + shift - 63));
    (WordMatrix([row_x, row_y]).then(&second), count + more)
}

/// Up to 60 bits of progress on an ordered pair that is not lopsided, stopping once b is below 2^bits.
/// Returns the count of quotients.
pub fn step(pair: &mut Pair, bits: usize) -> usize {
    let length = pair.a().bits();
    let leading = |row: usize| match length.checked_sub(127) {
        Some(position) => join(pair.values[row].word_at(position + 64), pair.values[row].word_at(position)),
        None => pair.values[row].low_u128() << (127 - length),
    };
    let (matrix, count) = double_word_steps(leading(0), leading(1), length - bits);
    debug_assert!(count > 0);
    pair.apply_word(matrix, 0);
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
        if is_lopsided(pair) {
            pair.divide();
            quotients.count += 1;
            quotients.any_large = true;
        } else if progress >= recursive_bits {
            let position = length - 2 * progress - 128;
            let mut leading = Pair::new(pair.values.each_ref().map(|x| x.shifted_right(position)), [true; 2]);
            reduce_to(&mut leading, progress + 128, quotients);
            pair.apply(&leading.into_matrix(), 0);
        } else {
            quotients.count += step(pair, bits);
        }
    }
}

/// Whether one of the first `count` quotients of an ordered pair is large. The pair is left alone, and
/// the number of steps does not depend on it, so this runs in the shadow of whatever follows.
#[inline(always)]
pub fn sees_large_quotient(pair: &Pair, count: usize) -> bool {
    let position = pair.a().bits().saturating_sub(64);
    let [mut x, mut y] = pair.values.each_ref().map(|value| value.word_at(position));
    for _ in 0..count {
        if y >> 32 == 0 {
            break;
        }
        (x, y) = (y, x % y);
    }
    y <= x >> 20
}
