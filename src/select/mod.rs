//! Which algorithm runs on which operands, and the gcd, Bézout cofactors and lcm that are built from them.

mod algorithm;
mod auto;
mod bezout;
pub mod many;
mod reduce;

pub use algorithm::{Algorithm, ParseAlgorithmError};
pub use bezout::{Bezout, bezout, inverse};

use crate::algorithm::{Pair, word};
use crate::arith::Int;

/// The gcd of two magnitudes.
pub fn gcd<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    if algorithm == Algorithm::Auto && a.len().min(b.len()) == 1 {
        let (long, mut short) = if b.len() == 1 { (a, b) } else { (b, a) };
        short.set_u128(word::gcd_with(&long, short.limb(0)).into());
        return short;
    }
    if matches!(algorithm, Algorithm::Auto | Algorithm::Lehmer) {
        return auto::gcd(algorithm, [a, b]);
    }
    let mut pair = Pair::new([a, b], [false; 2]);
    reduce::finish(algorithm, &mut pair);
    let [gcd, _] = pair.values;
    gcd
}

/// The lcm of two magnitudes.
pub fn lcm<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_zero() {
        return short;
    }
    if let (Algorithm::Auto, &[word]) = (algorithm, short.limbs()) {
        long.multiply_add(word / word::gcd_with(&long, word), 0);
        return long;
    }
    let gcd = gcd(algorithm, long.clone(), short.clone());
    let factor = if gcd.is_one() { short } else { short.exact_quotient(&gcd) };
    if factor.is_one() { long } else { &long * &factor }
}
