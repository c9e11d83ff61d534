//! The extended gcd of numbers of two words, with no memory but registers.

use super::round::{Round, WIDE, round};
use crate::algorithm::word;
use crate::arith::{Leading, WordMatrix};
use crate::simd::Isa;

/// The gcd g of positive a and b, with the least x and y for which a·x + b·y = g. It gives up on the few
/// numbers that have a large quotient, a long gcd, or a cofactor near a tie.
#[inline]
pub fn xgcd(isa: Isa, a: u128, b: u128) -> Option<(u64, i128, i128)> {
    if (a | b) >> 64 == 0 {
        let (gcd, x, y) = word::xgcd_on(isa, a as u64, b as u64);
        return Some((gcd, x.into(), y.into()));
    }
    isa.run_scalar(
        #[inline(always)]
        move || by_rounds(a, b),
    )
}

#[inline(always)]
fn by_rounds(a: u128, b: u128) -> Option<(u64, i128, i128)> {
    let (mut values, mut signs) = ([b, a], [1, 1]);
    let mut matrices = [WordMatrix::IDENTITY; 2];
    for steps in &mut matrices {
        let zeros = (values[0] | values[1]).leading_zeros();
        if zeros >= 64 {
            break;
        }
        let leading = [values[0] << zeros >> 5, values[1] << zeros >> 5];
        let (high, low) = (leading.map(|x| (x >> 61) as i64), leading.map(|x| (x as u64 % (1 << 61)) as i64));
        let Round { matrix, .. } = round::<WIDE>(Leading { high, low }).filter(|round| round.progress > 1)?;
        for (row, [p, q]) in matrix.0.into_iter().enumerate() {
            steps.0[row] = [p * signs[0], q * signs[1]];
        }
        let next = matrix.0.map(|[p, q]| {
            values[0].wrapping_mul(p as u128).wrapping_add(values[1].wrapping_mul(q as u128)) as i128
        });
        (values, signs) = (next.map(i128::unsigned_abs), next.map(|value| (value >> 127) as i64 | 1));
    }
    let word = |value: u128| u64::try_from(value).ok().filter(|&word| word > 0);
    let (gcd, u, v) = word::xgcd(word(values[0])?, word(values[1])?);
    let mut row = [i128::from(u * signs[0]), i128::from(v * signs[1])];
    for WordMatrix([first, second]) in matrices.iter().rev() {
        let entry = |j: usize| {
            row[0].checked_mul(first[j].into())?.checked_add(row[1].checked_mul(second[j].into())?)
        };
        row = [entry(0)?, entry(1)?];
    }
    let [y, x] = row;
    (x.unsigned_abs().checked_mul(2 * u128::from(gcd))? < b).then_some((gcd, x, y))
}
