//! A modulus and its exponent with little around them: the forms of DNS and of Windows, and the two simply joined.

use super::tlv;
use crate::input::found::{Form, What};
use crate::input::limits::LONGEST_RUN;
use num_bigint::BigUint;

pub const LONGEST: usize = LONGEST_RUN;

const USUAL_EXPONENT: &[u8] = &[1, 0, 1];

/// Bytes. The lengths of real moduli are multiples of it.
const STEP: usize = 32;

fn key(modulus: BigUint) -> What {
    What::key(modulus, Form::PublicKey, None)
}

/// RFC 3110: the exponent's length in one byte, or after a zero in two, then the exponent, then the modulus.
pub fn of_dns(bytes: &[u8]) -> Option<What> {
    let (start, len) = match *bytes {
        [0, high, low, ..] => (3, tlv::big_endian(&[high, low])),
        [len, ..] => (1, len.into()),
        [] => return None,
    };
    bytes.get(start + len..).filter(|modulus| modulus.len() >= len).map(BigUint::from_bytes_be).map(key)
}

/// The key that some bytes are, if they are 65537 and a modulus in either order, or a usual key of DNS.
pub fn with_exponent(bytes: &[u8]) -> Option<What> {
    fn trimmed(bytes: &[u8]) -> &[u8] {
        bytes.strip_prefix(&[0]).unwrap_or(bytes)
    }
    let has_three = bytes.len() % STEP == 2 && matches!(bytes, [1, 3, 0x80..=0xff, ..]);
    if bytes.len() > 2 * STEP && (has_three || matches!(bytes, [3, 1, 0, 1, ..])) {
        return of_dns(bytes);
    }
    let last = bytes.strip_suffix(USUAL_EXPONENT);
    let sides =
        [trimmed(bytes).strip_prefix(USUAL_EXPONENT), last, last.and_then(|rest| rest.strip_suffix(&[0]))];
    let is_modulus = |side: &&[u8]| side.len() > STEP && side.len().is_multiple_of(STEP);
    sides.into_iter().flatten().map(trimmed).find(is_modulus).map(BigUint::from_bytes_be).map(key)
}

/// Whether bytes are a few more than a real modulus has, and show why: 65537 near an end, or DER's header for all the rest.
pub fn is_framed(bytes: &[u8]) -> bool {
    /// Bytes that hold an exponent and the lengths before it.
    const HEAD: usize = 8;
    let bytes = &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..];
    let is_field = || tlv::first(bytes).is_some_and(|(_, len)| len == bytes.len());
    bytes.len() > 2 * STEP
        && bytes.len() % STEP >= USUAL_EXPONENT.len()
        && (bytes.ends_with(USUAL_EXPONENT)
            || bytes[..HEAD].windows(USUAL_EXPONENT.len()).any(|part| part == USUAL_EXPONENT)
            || matches!(bytes, [tlv::INTEGER, _, 0, ..] | [tlv::INTEGER, 0x81 | 0x82, ..]) && is_field())
}

/// Whether a public key blob of Windows starts here: CryptoAPI's, or that of CNG, which has no primes.
pub fn starts(head: &[u8]) -> bool {
    matches!(head, [6, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', b'1', ..])
        || head.starts_with(b"RSA1") && head.get(16..24) == Some(&[0; 8])
}

/// The length of the blob that [`starts`] here, and its key.
pub fn read(bytes: &[u8]) -> Result<(usize, Vec<What>), &'static str> {
    const CUT_SHORT: &str = "the key blob is cut short";
    let word =
        |at: usize| bytes.get(at..at + 4).map(|word| tlv::big_endian(&[word[3], word[2], word[1], word[0]]));
    let is_cng = bytes[0] == b'R';
    let place = match is_cng {
        true => word(8).map(|exponent| 24 + exponent).zip(word(12)),
        false => word(12).map(|bits| (20, bits.div_ceil(8))),
    };
    let (start, len) = place.ok_or(CUT_SHORT)?;
    let digits = bytes.get(start..).and_then(|rest| rest.get(..len)).ok_or(CUT_SHORT)?;
    let modulus = if is_cng { BigUint::from_bytes_be(digits) } else { BigUint::from_bytes_le(digits) };
    Ok((start + len, vec![key(modulus)]))
}
