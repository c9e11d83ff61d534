//! Lines that are an entry as a whole, however short or long: a number, `Modulus=`, and a line of `--list`.

use super::net;
use super::piece::{LEAST, PART};
use super::run::WIDEST;
use super::symbols::trimmed;
use crate::input::binary;
use crate::input::found::{Column, Form, Level, Number, What};
use crate::input::numbers::{Radix, from_hex, hex_bytes, is_decimal, is_hex, without_0x};
use memchr::memrchr;

/// Whether so many digits are read as a run, which may be an encoding or go on in the next line.
pub fn is_run(digits: &[u8]) -> bool {
    (LEAST + "0x".len()..PART).contains(&digits.len())
}

pub fn number(text: &[u8], column: Column) -> What {
    let (digits, radix) = without_0x(text).map_or((text, None), |digits| (digits, Some(Radix::Hex)));
    What::Number(Number { digits: digits.into(), radix, name: None, column })
}

/// A line of digits, unless it must be read as a run. Under a title it may be a field.
pub fn of_number(content: &[u8], is_titled: bool) -> Option<What> {
    let digits = without_0x(content).unwrap_or(content);
    let is_plain = match digits.len() {
        _ if !is_run(content) => {
            is_decimal(digits)
                || content.len() < PART
                || !binary::starts_encoding(&hex_bytes(&digits[..PART / 2]))
        }
        len => len > WIDEST && !is_titled && (is_decimal(digits) || net::is_number(&hex_bytes(digits))),
    };
    is_plain.then(|| number(content, Column::Alone))
}

pub fn is_number(text: &[u8]) -> bool {
    is_hex(without_0x(text).unwrap_or(text))
}

/// `FILE:LINE`, a tab and a number with `0x`.
pub fn of_list(line: &[u8]) -> Option<What> {
    let (place, digits) = line.split_at(memrchr(b'\t', line)?);
    let digits = digits.trim_ascii_end().strip_prefix(b"\t0x").filter(|digits| is_hex(digits))?;
    let is_place = is_decimal(&place[memrchr(b':', place)? + 1..])
        && !place.starts_with(b"# ")
        && !place.contains(&b'\t');
    is_place.then(|| What::key(from_hex(digits), Form::Number, Some(String::from_utf8_lossy(place).into())))
}

/// What OpenSSL prints for `-modulus`, unless that is a run.
pub fn of_modulus(content: &[u8]) -> Option<What> {
    let rest = trimmed(content.strip_prefix(b"Modulus=")?);
    match rest {
        _ if is_number(rest) && !is_run(rest) => {
            Some(What::key(from_hex(without_0x(rest).unwrap_or(rest)), Form::ModulusLine, None))
        }
        _ if rest == b"Wrong Algorithm type" || rest.starts_with(b"No modulus") => {
            Some(What::NotRsa(Vec::new()))
        }
        _ => (rest.len() < LEAST)
            .then(|| What::problem(Level::Stub, "Modulus= is not followed by a hex number")),
    }
}

/// What is wrong with a line of text, should it stand in a list.
pub fn stray(content: &[u8]) -> &'static str {
    match content {
        [b'-', digits @ ..] if is_hex(digits) => "the value is below 2",
        _ => "the line is not a number, and holds no key",
    }
}
