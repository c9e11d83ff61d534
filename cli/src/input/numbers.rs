//! Numbers from their digits, and what speaks against one being an RSA modulus.

use num_bigint::BigUint;

/// The longest value.
const MOST_BITS: u64 = 1 << 20;

/// Among other text, a number of up to so many digits is a serial number or a fingerprint, as far as SHA-384.
pub const MOST_DIGITS_IN_TEXT: usize = 96;

/// The odd primes whose product fits in a word.
const SMALL_PRIMES: [u64; 15] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];

pub const USUAL_EXPONENT: u32 = 65537;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Radix {
    #[value(name = "10")]
    Decimal,
    #[value(name = "16")]
    Hex,
}

/// Whether all bytes pass. Looking at each without stopping early lets the compiler use vectors.
pub fn all(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, &byte| so_far & test(byte))
}

pub fn is_hex_digit(byte: u8) -> bool {
    (byte.wrapping_sub(b'0') < 10) | ((byte | 0x20).wrapping_sub(b'a') < 6)
}

pub fn is_hex(digits: &[u8]) -> bool {
    !digits.is_empty() && all(digits, is_hex_digit)
}

pub fn is_decimal(digits: &[u8]) -> bool {
    !digits.is_empty() && all(digits, |byte| byte.is_ascii_digit())
}

pub fn without_0x(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"0x").or(text.strip_prefix(b"0X"))
}

/// Letters have bit 6 set, and count from 1 in their low bits.
fn nibble(digit: u8) -> u8 {
    (digit & 0xf) + 9 * (digit >> 6 & 1)
}

/// The bytes that hex digits spell. An odd last digit is left out, unless an exponent at the start has lost its zero.
pub fn hex_bytes(digits: &[u8]) -> Vec<u8> {
    if digits.len() % 2 == 1 && (digits.starts_with(b"10001") || digits.starts_with(b"3010001")) {
        return hex_bytes(&[b"0", digits].concat());
    }
    let (words, rest) = digits.as_chunks();
    let mut bytes =
        words.iter().map(|digits| word(digits).to_be_bytes()).collect::<Vec<_>>().into_flattened();
    bytes.extend(rest.as_chunks().0.iter().map(|&[high, low]| nibble(high) << 4 | nibble(low)));
    bytes
}

/// As [`nibble`] on each byte, and then the halves of ever wider fields are joined.
fn word(digits: &[u8; 8]) -> u32 {
    let all = u64::from_be_bytes(*digits);
    let nibbles = (all & 0x0f0f_0f0f_0f0f_0f0f) + 9 * (all >> 6 & 0x0101_0101_0101_0101);
    let bytes = (nibbles | nibbles >> 4) & 0x00ff_00ff_00ff_00ff;
    let halves = (bytes | bytes >> 8) & 0x0000_ffff_0000_ffff;
    (halves | halves >> 16) as u32
}

/// The value of a number's hex digits.
pub fn from_hex(digits: &[u8]) -> BigUint {
    let (top, words) = digits.as_rchunks();
    let top = top.iter().fold(0, |value, &digit| value << 4 | u32::from(nibble(digit)));
    BigUint::new(words.iter().rev().map(word).chain((top > 0).then_some(top)).collect())
}

/// The value of digits that are all valid in `radix`.
pub fn parse(digits: &[u8], radix: Radix) -> Result<BigUint, &'static str> {
    let significant = digits.iter().skip_while(|&&digit| digit == b'0').count();
    match radix {
        Radix::Hex => Ok(from_hex(digits)),
        // A digit has over three bits. Converting takes quadratic time, so the longest are refused first.
        Radix::Decimal if 3 * significant as u64 > MOST_BITS => Err("the value has more than 2^20 bits"),
        Radix::Decimal => BigUint::parse_bytes(digits, 10).ok_or("the number is not decimal"),
    }
}

pub fn check_range(value: &BigUint) -> Result<(), String> {
    match value.bits() {
        ..2 => Err(format!("the value {value} is below 2")),
        bits if bits > MOST_BITS => Err(format!("the value has {bits} bits, which is more than 2^20")),
        _ => Ok(()),
    }
}

/// Why a value is no RSA modulus, if that is quick to see. Those of one word are toys, and may have small primes.
pub fn objection(value: &BigUint) -> Option<String> {
    if !value.bit(0) {
        return Some("it is even".into());
    } else if value.bits() <= u64::BITS.into() {
        let is_exponent = u32::try_from(value).is_ok_and(|value| matches!(value, 3 | 17 | USUAL_EXPONENT));
        return is_exponent.then(|| "it is a usual exponent".into());
    }
    let common = big_gcd::gcd(value, &BigUint::from(SMALL_PRIMES.iter().product::<u64>()));
    let common = u64::try_from(common).expect("it divides a word");
    SMALL_PRIMES
        .iter()
        .find(|&&prime| common.is_multiple_of(prime))
        .map(|prime| format!("{prime} divides it"))
}
