//! Which bare numbers are moduli, going by what the first ones that stand alike turn out to be.

use super::found::{Column, Number};
use super::sieve;
use std::collections::HashMap;

/// Numbers that speak for all that stand as they do.
const SAMPLE: u32 = 16;

/// Bits up to which a column's first and second number are tested for a prime. The first test is quick, since a folder
/// may have a file for each modulus, and covers the primes of most keys.
const PRIME_BITS: [u64; 2] = [1100, 8192];

#[derive(Default)]
struct Sample {
    tested: u32,
    passed: u32,
    has_prime: bool,
}

#[derive(Default)]
pub struct Columns(HashMap<Column, Sample>);

impl Columns {
    pub fn note(&mut self, number: &Number) {
        let sample = self.0.entry(number.column).or_default();
        let Some(value) = (sample.tested < SAMPLE).then(|| number.value()).flatten() else { return };
        let is_quick = PRIME_BITS.get(sample.tested as usize).is_some_and(|&most| value.bits() <= most);
        let passes = sieve::is_rough(&value);
        sample.has_prime |= passes && is_quick && sieve::is_prime(&value);
        (sample.tested, sample.passed) = (sample.tested + 1, sample.passed + u32::from(passes));
    }

    /// Whether three in four of a column that has been noted have passed, and at least so many.
    pub fn is_of_moduli(&self, column: Column, least: u32) -> bool {
        let Sample { tested, passed, has_prime } = self.0[&column];
        passed >= least && 4 * passed >= 3 * tested && !has_prime
    }
}
