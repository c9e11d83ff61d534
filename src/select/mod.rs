//! Which algorithm runs on which operands, and the gcd, Bézout cofactors and lcm that are built from them.

mod algorithm;
mod bezout;
mod look;
pub mod many;
mod reduce;

pub use algorithm::{Algorithm, ParseAlgorithmError};
pub use bezout::{Bezout, Wanted, bezout, inverse};

use crate::algorithm::Pair;
use crate::arith::Int;

/// The gcd of two magnitudes.
pub fn gcd<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    let mut pair = Pair::new([a, b], [false; 2]);
    if algorithm == Algorithm::Auto && !look::is_plain(pair.a(), pair.b()) {
        look::follow_euclid(&mut pair);
    }
    reduce::finish(algorithm, &mut pair);
    let [gcd, _] = pair.values;
    gcd
}

/// The lcm of two magnitudes.
pub fn lcm<'c>(algorithm: Algorithm, a: Int<'c>, b: Int<'c>) -> Int<'c> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_zero() {
        return short;
    }
    crate::arith::check_size(long.len());
    let gcd = gcd(algorithm, long.clone(), short.clone());
    let factor = if gcd.is_one() { short } else { short.exact_quotient(&gcd) };
    if factor.is_one() { long } else { &long * &factor }
}
