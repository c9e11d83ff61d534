//! Cofactors where an operand is only a word or two long.

use crate::algorithm::{lehmer::two_words, word};
use crate::arith::Int;
use crate::simd::Isa;

/// The gcd and the least cofactors of positive a and b, unless they need the general way.
#[inline]
pub fn bezout_of_two_words(isa: Isa, a: u128, b: u128) -> Option<(u64, i128, i128)> {
    if (a | b) >> 64 == 0 {
        let (gcd, x, y) = of_words(isa, a as u64, b as u64);
        return Some((gcd, x.into(), y.into()));
    }
    isa.run_scalar(
        #[inline(always)]
        move || two_words::xgcd(a, b),
    )
}

#[inline]
fn of_words(isa: Isa, a: u64, b: u64) -> (u64, i64, i64) {
    isa.run_scalar(
        #[inline(always)]
        move || word::xgcd(a, b),
    )
}

/// The gcd, the cofactor of `value`, and that of `word`.
pub fn with_word<'c>(value: &Int<'c>, word: u64) -> (Int<'c>, Int<'c>, Int<'c>) {
    let cx = value.context();
    let (quotient, remainder) = value.divide_by_word(word);
    let (gcd, x, y) = if remainder == 0 { (word, 0, 1) } else { of_words(cx.isa, remainder, word) };
    // The cofactor is y − quotient·x, and x and y differ in sign.
    let mut cofactor = quotient;
    cofactor.multiply_add(x.unsigned_abs(), y.unsigned_abs());
    if x > 0 {
        cofactor.negate();
    }
    (Int::from_word(cx, gcd), Int::from_signed(cx, x), cofactor)
}
