//! Which algorithm runs on which operands, and the gcd, Bézout cofactors and lcm that are built from them.

mod algorithm;
mod bezout;
pub mod many;
mod reduce;

pub use algorithm::{Algorithm, ParseAlgorithmError};
pub use bezout::{Bezout, Wanted, bezout, bezout_of_two_words, inverse};

use crate::algorithm::lehmer::{Euclid, recursion};
use crate::algorithm::{Pair, word};
use crate::arith::{Int, check_size};

/// The gcd of two magnitudes.
pub fn gcd<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    if algorithm == Algorithm::Auto && a.len().min(b.len()) == 1 {
        let (long, mut short) = if b.len() == 1 { (a, b) } else { (b, a) };
        short.set_u128(word::gcd_with(&long, short.limb(0)).into());
        return short;
    }
    if !matches!(algorithm, Algorithm::Auto | Algorithm::Lehmer) {
        let mut pair = Pair::new([a, b], [false; 2]);
        reduce::finish(algorithm, &mut pair);
        let [gcd, _] = pair.values;
        return gcd;
    }
    let mut values = [a, b];
    let twos = shift_out_zeros(&mut values);
    let Euclid { values: [mut gcd, _], .. } = by_euclid(algorithm, values, false);
    gcd <<= twos;
    gcd
}

/// Takes two magnitudes to (gcd, 0).
#[inline]
fn by_euclid<'c>(algorithm: Algorithm, values: [Int<'c>; 2], is_recorded: bool) -> Euclid<'c> {
    let mut euclid = Euclid::new(values, is_recorded);
    if algorithm == Algorithm::Auto {
        recursion::shorten(&mut euclid);
    }
    euclid.finish();
    euclid
}

/// Makes both values odd if that is worth more than the large quotients that it may destroy, and returns how many
/// twos the gcd has lost.
#[inline]
fn shift_out_zeros(values: &mut [Int; 2]) -> usize {
    if values.iter().all(|value| value.limb(0) != 0) || values.iter().any(Int::is_zero) {
        return 0;
    }
    values.sort_unstable_by_key(Int::bits);
    let [(short, short_zeros), (long, long_zeros)] =
        values.each_ref().map(|x| (x.bits(), x.trailing_zeros()));
    let twos = short_zeros.min(long_zeros);
    let gain = (short - twos).saturating_sub((long - long_zeros).min(short - short_zeros));
    // Shifting a much longer value gives up a division that might have ended the matter.
    let share = if long > short + 64 && long_zeros > short_zeros { 2 } else { 16 };
    let shifts = if gain >= (short / share).max(64) { [short_zeros, long_zeros] } else { [twos; 2] };
    values.iter_mut().zip(shifts).for_each(|(value, shift)| *value >>= shift);
    twos
}

/// The lcm of two magnitudes.
pub fn lcm<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_zero() {
        return short;
    }
    check_size(long.len());
    if let (Algorithm::Auto, &[word]) = (algorithm, short.limbs()) {
        long.multiply_add(word / word::gcd_with(&long, word), 0);
        return long;
    }
    let gcd = gcd(algorithm, long.clone(), short.clone());
    let factor = if gcd.is_one() { short } else { short.exact_quotient(&gcd) };
    if factor.is_one() { long } else { &long * &factor }
}
