//! The net for text: whatever a run decodes to, and every number that it can be read as.

use super::piece::Alphabet;
use super::run::Run;
use crate::input::found::What;
use crate::input::numbers::{self, Radix, is_decimal, is_hex_digit};
use crate::input::{binary, sieve};
use num_bigint::BigUint;

/// The digits of the shortest candidate, in base64 and in hex, and of the longest in decimal.
pub const LEAST_BASE64: usize = *sieve::BITS.start() as usize / 6;
pub const LEAST_HEX: usize = *sieve::BITS.start() as usize / 4;
pub const MOST_DIGITS: usize = *sieve::BITS.end() as usize / 3;

/// The bytes of the most usual moduli.
const SIZES: [usize; 5] = [64, 128, 256, 384, 512];

/// Gives all that some bytes hold.
pub type Decoder<'a> = &'a dyn Fn(Vec<u8>, Take);

pub type Take<'a> = &'a mut dyn FnMut(What);

/// The number that some of a run's digits spell.
pub fn value(alphabet: Alphabet, digits: &[u8]) -> BigUint {
    match alphabet {
        Alphabet::Groups(2) => numbers::from_hex(digits),
        _ if alphabet.is_hex() => numbers::parse(digits, Radix::likely(digits)).unwrap_or_default(),
        _ => BigUint::from_bytes_be(&alphabet.bytes(digits)),
    }
}

/// The digits of a run of several pieces, with and without the last.
pub fn joined(run: &Run) -> impl Iterator<Item = &[u8]> {
    let lens = [run.digits.len(), run.digits.len() - run.last.count];
    lens.into_iter().filter(|&len| len > run.first.count && len <= MOST_DIGITS).map(|len| &run.digits[..len])
}

/// Gives what a run holds as bytes, and says whether that shows it to be no number. Unless it starts as an encoding or has
/// the size of a modulus, other digits may have stuck to either end, so it is decoded from each of its first ones.
pub fn decode(run: &Run, is_expected: bool, decoder: Decoder, take: Take) -> bool {
    let Run { alphabet, digits, .. } = run;
    if alphabet.is_hex() && is_decimal(digits) {
        return false;
    }
    let bytes = alphabet.bytes(digits);
    if let Some(key) = binary::with_exponent(&bytes).filter(|_| !binary::starts_object(&bytes)) {
        take(key);
        return true;
    } else if binary::is_encoding(&bytes) {
        decoder(bytes, take);
        return true;
    }
    let (is_sized, is_framed, mut is_read) = (is_sized(&bytes), binary::is_framed(&bytes), false);
    if *alphabet == Alphabet::Base64 {
        within_word(digits).for_each(&mut *take);
    } else if *alphabet == Alphabet::Hex && run.width > 0 && digits.len() <= 2 * MOST_DIGITS {
        back_to_back(&bytes).for_each(&mut *take);
    }
    if is_number(&bytes) && run.width == 0 || bytes.len() < SIZES[0] && !is_expected {
        return false;
    }
    for bytes in [bytes].into_iter().chain(if is_sized { Vec::new() } else { other_readings(run) }) {
        ends(&bytes).filter(|_| !is_sized).for_each(&mut *take);
        // Bytes that were never meant may seem to start an object that is then damaged.
        decoder(bytes, &mut |what| {
            if !matches!(what, What::Problem(..)) {
                is_read |= what.is_object() || is_framed;
                take(what);
            }
        });
        if is_read {
            break;
        }
    }
    is_read
}

fn is_sized(bytes: &[u8]) -> bool {
    SIZES.contains(&bytes.strip_prefix(&[0]).unwrap_or(bytes).len())
}

/// Whether bytes are so like a modulus that they need no look inside: of its size, odd, and with no padding.
pub fn is_number(bytes: &[u8]) -> bool {
    let is_odd = matches!(*bytes, [.., other, last] if last % 2 == 1 && other != last);
    is_odd && is_sized(bytes) && !binary::is_framed(bytes) && !binary::is_encoding(bytes)
}

fn other_readings(Run { alphabet, digits, .. }: &Run) -> Vec<Vec<u8>> {
    let shifts = if *alphabet == Alphabet::Base64 { 3 } else { usize::from(*alphabet == Alphabet::Hex) };
    let mut all: Vec<_> = (1..=shifts).map(|shift| alphabet.bytes(&digits[shift..])).collect();
    if *alphabet == Alphabet::Groups(4) {
        // `od` and `hexdump` show words whose low byte comes first.
        all.push(alphabet.bytes(digits).chunks(2).flat_map(|word| word.iter().rev().copied()).collect());
    }
    all.extend(numbers::base32_bytes(digits));
    all
}

/// A modulus of a usual size at either end, beside a few other bytes.
fn ends(bytes: &[u8]) -> impl Iterator<Item = What> {
    let size =
        SIZES.into_iter().rfind(|&size| size <= bytes.len()).filter(|&size| bytes.len() - size < SIZES[0]);
    size.into_iter().flat_map(|size| [&bytes[..size], &bytes[bytes.len() - size..]]).filter_map(guess)
}

/// Moduli that fill their last lines show no end.
fn back_to_back(bytes: &[u8]) -> impl Iterator<Item = What> {
    let sizes = SIZES[1..].iter().filter(|&&size| size < bytes.len() && bytes.len().is_multiple_of(size));
    sizes.flat_map(|&size| bytes.chunks(size)).filter_map(guess)
}

fn guess(field: &[u8]) -> Option<What> {
    sieve::in_field(field, false).map(What::Candidate)
}

/// Hex and decimal numbers that a name or a path has stuck to.
fn within_word(word: &[u8]) -> impl Iterator<Item = What> {
    let is_long = |digits: &&[u8]| (LEAST_HEX..=MOST_DIGITS).contains(&digits.len());
    word.split(|&byte| !is_hex_digit(byte)).filter(is_long).flat_map(move |hex| {
        let numbers = hex.split(|byte| !byte.is_ascii_digit()).filter(is_long).chain([hex]);
        let whole = numbers.filter_map(|digits| What::candidate(value(Alphabet::Hex, digits), digits));
        whole.chain(
            [0, 1].into_iter().flat_map(|shift| Vec::from_iter(ends(&numbers::hex_bytes(&hex[shift..])))),
        )
    })
}
