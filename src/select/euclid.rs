//! The way of `auto` and `lehmer`: Euclid's steps, after any long run of low zeros has gone.

use super::Algorithm;
use crate::algorithm::lehmer::{Euclid, recursion};
use crate::arith::Int;

/// The gcd of two magnitudes.
#[inline]
pub fn gcd<'c>(algorithm: Algorithm, mut values: [Int<'c>; 2]) -> Int<'c> {
    let ends_in_zeros = values.iter().any(|value| value.limb(0) == 0) && !values.iter().any(Int::is_zero);
    let twos = if ends_in_zeros { shift_out_zeros(&mut values) } else { 0 };
    let mut gcd = start(algorithm, values, false).gcd();
    gcd <<= twos;
    gcd
}

/// Two magnitudes, after what steps the recursion takes.
#[inline]
pub fn start<'c>(algorithm: Algorithm, values: [Int<'c>; 2], is_recorded: bool) -> Euclid<'c> {
    let mut euclid = Euclid::new(values, is_recorded);
    if algorithm == Algorithm::Auto {
        recursion::shorten(&mut euclid);
    }
    euclid
}

/// Takes the common twos out of positive values, and counts them. The other twos go as well if that is worth more
/// than the large quotients that it may destroy.
fn shift_out_zeros([short, long]: &mut [Int; 2]) -> usize {
    if short.bits() > long.bits() {
        core::mem::swap(short, long);
    }
    let (short_zeros, long_zeros) = (short.trailing_zeros(), long.trailing_zeros());
    let twos = short_zeros.min(long_zeros);
    let gain =
        (short.bits() - twos).saturating_sub((long.bits() - long_zeros).min(short.bits() - short_zeros));
    // Shifting a much longer value gives up a division that might have ended the matter.
    let share = if long.len() > short.len() + 1 && long_zeros > short_zeros { 2 } else { 16 };
    let is_worth_it = gain >= (short.bits() / share).max(64);
    *short >>= if is_worth_it { short_zeros } else { twos };
    *long >>= if is_worth_it { long_zeros } else { twos };
    twos
}
