//! Numbers and bytes from their digits.

use num_bigint::BigUint;

/// The longest value.
pub const MOST_BITS: u64 = 1 << 20;

/// Among other text, a number of up to so many digits is a serial number or a fingerprint, as far as SHA-384.
pub const MOST_DIGITS_IN_TEXT: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Radix {
    #[value(name = "10")]
    Decimal,
    #[value(name = "16")]
    Hex,
}

impl Radix {
    /// For digits that stand by themselves.
    pub fn likely(digits: &[u8]) -> Self {
        if is_decimal(digits) { Self::Decimal } else { Self::Hex }
    }
}

/// Whether all bytes pass. Looking at each without stopping early lets the compiler use vectors.
pub fn all(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, &byte| so_far & test(byte))
}

/// The count of bytes at the start that pass. Whole blocks of them are tested at once.
#[inline]
pub fn span(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    const BLOCK: usize = 16;
    let blocks = text.as_chunks::<BLOCK>().0.iter();
    let whole = BLOCK * blocks.take_while(|block| all(*block, &test)).count();
    whole + text[whole..].iter().take_while(|&&byte| test(byte)).count()
}

pub fn is_printable(byte: u8) -> bool {
    (byte.wrapping_sub(b' ') <= b'~' - b' ') | (byte == b'\t') | (byte == b'\n') | (byte == b'\r')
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

/// The bytes of digits that are all those of base32.
pub fn base32_bytes(digits: &[u8]) -> Option<Vec<u8>> {
    let values = digits
        .iter()
        .map(|digit| b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".iter().position(|known| known == digit));
    let values: Vec<_> = values.map(|value| Some(value? as u8)).collect::<Option<_>>()?;
    Some((BigUint::from_radix_be(&values, 32)? >> (5 * digits.len() % 8)).to_bytes_be())
}

/// The value of a number's hex digits.
pub fn from_hex(digits: &[u8]) -> BigUint {
    let (top, words) = digits.as_rchunks();
    let top = top.iter().fold(0, |value, &digit| value << 4 | u32::from(nibble(digit)));
    BigUint::new(words.iter().rev().map(word).chain((top > 0).then_some(top)).collect())
}

pub fn parse(digits: &[u8], radix: Radix) -> Result<BigUint, &'static str> {
    let significant = digits.iter().skip_while(|&&digit| digit == b'0').count();
    match radix {
        Radix::Hex if is_hex(digits) => Ok(from_hex(digits)),
        Radix::Hex => Err("the field of the modulus is not a whole number"),
        // A digit has over three bits. Converting takes quadratic time, so the longest are refused first.
        Radix::Decimal if 3 * significant as u64 > MOST_BITS => Err("the value has more than 2^20 bits"),
        Radix::Decimal => BigUint::parse_bytes(digits, 10).ok_or("the number is not decimal"),
    }
}
