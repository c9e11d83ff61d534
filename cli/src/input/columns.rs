//! Which bare numbers are moduli, going by what the first ones that stand alike turn out to be.

use super::found::Column;
use super::sieve;
use num_bigint::BigUint;
use std::collections::HashMap;

/// Numbers that speak for all that stand as they do.
const SAMPLE: u32 = 16;

/// Bits up to which a test for a prime is quick. That covers the primes of most keys.
const QUICK_BITS: u64 = 1100;

#[derive(Default)]
struct Sample {
    tested: u32,
    passed: u32,
    has_prime: bool,
}

#[derive(Default)]
pub struct Columns(HashMap<Column, Sample>);

impl Columns {
    /// Looks at a long number of a column, unless enough of them have been. A table of primes shows in its second.
    pub fn note(&mut self, column: Column, value: impl FnOnce() -> Option<BigUint>) {
        let sample = self.0.entry(column).or_default();
        let Some(value) = (sample.tested < SAMPLE).then(value).flatten() else { return };
        let most_bits =
            [QUICK_BITS, *sieve::BITS.end() / 2].get(sample.tested as usize).copied().unwrap_or(0);
        let passes = sieve::is_like_modulus(&value);
        sample.has_prime |= passes && value.bits() <= most_bits && sieve::is_prime(&value);
        (sample.tested, sample.passed) = (sample.tested + 1, sample.passed + u32::from(passes));
    }

    /// Whether three in four have passed, and at least so many.
    pub fn is_of_moduli(&self, column: Column, least: u32) -> bool {
        self.0.get(&column).is_some_and(|sample| {
            sample.passed >= least && 4 * sample.passed >= 3 * sample.tested && !sample.has_prime
        })
    }
}
