//! Which algorithm runs on which operands, and the gcd, Bézout cofactors and lcm that are built from them.

mod algorithm;
mod bezout;
mod look;
pub mod many;
mod reduce;

pub use algorithm::{Algorithm, ParseAlgorithmError};
pub use bezout::{Bezout, Wanted, bezout, inverse};
pub use look::follow_euclid;

use crate::algorithm::{Pair, word};
use crate::arith::{Int, check_size};

/// The gcd of two magnitudes.
pub fn gcd<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    if algorithm == Algorithm::Auto && a.len().min(b.len()) == 1 {
        let (long, mut short) = if b.len() == 1 { (a, b) } else { (b, a) };
        short.set_u128(gcd_with_word(&long, short.limb(0)).into());
        return short;
    }
    let mut pair = Pair::new([a, b], [false; 2]);
    if algorithm == Algorithm::Auto && !look::is_plain(pair.a(), pair.b()) {
        follow_euclid(&mut pair);
    }
    reduce::finish(algorithm, &mut pair);
    let [gcd, _] = pair.values;
    gcd
}

fn gcd_with_word(value: &Int, word: u64) -> u64 {
    word::gcd(if value.len() == 1 { value.limb(0) } else { value.remainder_by_word(word) }, word)
}

/// The lcm of two magnitudes.
pub fn lcm<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_zero() {
        return short;
    }
    check_size(long.len());
    if let (Algorithm::Auto, &[word]) = (algorithm, short.limbs()) {
        long.multiply_add(word / gcd_with_word(&long, word), 0);
        return long;
    }
    let gcd = gcd(algorithm, long.clone(), short.clone());
    let factor = if gcd.is_one() { short } else { short.exact_quotient(&gcd) };
    if factor.is_one() { long } else { &long * &factor }
}
