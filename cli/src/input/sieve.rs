//! What a number shows of itself. An RSA modulus is long and odd, and has no small prime. One random number in twenty
//! is like that too, but shares no long factor with anything.

use big_gcd::gcd;
use num_bigint::BigUint;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Of a candidate.
pub const BITS: RangeInclusive<u64> = 500..=16_384;

/// The odd primes whose product fits in a word.
const WORD_PRIMES: [u64; 15] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];

/// The other primes are tried in stages, up to each of these. Most numbers fail before the long ones.
const BOUNDS: [u32; 3] = [1 << 9, 1 << 12, 1 << 16];

static PRODUCTS: [LazyLock<BigUint>; 3] =
    [LazyLock::new(|| primorial(0)), LazyLock::new(|| primorial(1)), LazyLock::new(|| primorial(2))];

/// The product of the primes of one stage.
fn primorial(stage: usize) -> BigUint {
    let (start, end) = (stage.checked_sub(1).map_or(2, |before| BOUNDS[before]), BOUNDS[stage]);
    let mut is_prime = vec![true; end as usize];
    for divisor in 2..=is_prime.len().isqrt() {
        (divisor * divisor..is_prime.len()).step_by(divisor).for_each(|multiple| is_prime[multiple] = false);
    }
    big_gcd::product(&Vec::from_iter((start..end).filter(|&n| is_prime[n as usize]).map(BigUint::from)))
}

/// Its least prime, if that is one of the first sixteen.
pub fn tiny_prime(value: &BigUint) -> Option<u64> {
    if !value.bit(0) {
        return Some(2);
    }
    let common = gcd(value, &BigUint::from(WORD_PRIMES.iter().product::<u64>()));
    let common = u64::try_from(common).expect("it divides a word");
    WORD_PRIMES.into_iter().find(|&prime| common.is_multiple_of(prime))
}

/// Whether it has no prime below 2^16.
pub fn is_rough(value: &BigUint) -> bool {
    tiny_prime(value).is_none() && PRODUCTS.iter().all(|product| gcd(value, product) == BigUint::ONE)
}

/// Whether it is that, and no square.
pub fn is_like_modulus(value: &BigUint) -> bool {
    // An odd square is 1 modulo 8.
    is_rough(value) && (value.bit(1) || value.bit(2) || value.sqrt().pow(2) != *value)
}

/// Whether it is as long as moduli are made, or a bit or two shorter.
pub fn has_usual_bits(value: &BigUint) -> bool {
    (value.bits() + 2) % 512 <= 2 || (766..=768).contains(&value.bits())
}

/// Fermat's test, for a value over 3. It takes some milliseconds at 2048 bits.
pub fn is_prime(value: &BigUint) -> bool {
    BigUint::from(3u8).modpow(&(value - 1u8), value) == BigUint::ONE
}

/// Whether digits or bytes end as they start. Those that repeat with period k are a multiple of 1 + B^k + B^2k + …, so
/// any two such numbers would share a long factor.
fn is_repetitive(digits: &[u8]) -> bool {
    /// Random decimal digits agree for so long once in 10^12 times.
    const LEAST: usize = 12;
    (LEAST..digits.len()).any(|len| {
        digits[..LEAST] == digits[digits.len() - len..][..LEAST] && digits.ends_with(&digits[..len])
    })
}

/// Whether a value that has these digits or bytes is a candidate.
pub fn passes(value: &BigUint, digits: &[u8]) -> bool {
    BITS.contains(&value.bits()) && is_rough(value) && !is_repetitive(digits)
}

/// Bytes that show whether a field is like a random number.
const SAMPLE: usize = 64;

/// The candidate that fills a field of bytes, but for a zero or a bit.
pub fn in_field(field: &[u8], is_reversed: bool) -> Option<BigUint> {
    let (&first, &last) = field.first().zip(field.last()).filter(|_| field.len() >= SAMPLE)?;
    let [lowest, top, next] =
        if is_reversed { [first, last, field[field.len() - 2]] } else { [last, first, field[1]] };
    let is_full = top >= 0x40 || top == 0 && next >= 0x80;
    let read = if is_reversed { BigUint::from_bytes_le } else { BigUint::from_bytes_be };
    (lowest % 2 == 1 && is_full && field.rchunks_exact(SAMPLE).take(2).all(is_varied))
        .then(|| read(field))
        .filter(|value| passes(value, field))
}

/// Tables and code are full of small numbers that could be lengths. What follows them has few different bytes, where 64
/// random ones have 57, give or take 2.
fn is_varied(sample: &[u8]) -> bool {
    const LEAST: u32 = 44;
    let mut seen = [0u64; 4];
    sample.iter().for_each(|&byte| seen[usize::from(byte / 64)] |= 1 << (byte % 64));
    seen.iter().map(|bits| bits.count_ones()).sum::<u32>() >= LEAST
}
