//! Numbers written out, and the choice of radix for those that do not show theirs.

use super::{Fault, MOST_BITS};
use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Radix {
    #[value(name = "10")]
    Decimal,
    #[value(name = "16")]
    Hex,
}

/// A hex number with so many digits and no letter is too unlikely to pass unasked.
const AMBIGUOUS_DIGITS: usize = 64;

/// Hex digits in either case, and nothing else.
pub fn hex(digits: &str) -> Option<BigUint> {
    digits
        .bytes()
        .all(|byte| byte.is_ascii_hexdigit())
        .then(|| BigUint::parse_bytes(digits.as_bytes(), 16))?
}

/// A file's bare numbers. Until its end they are held as if they were hex, which keeps their digits.
#[derive(Default)]
pub struct Bare {
    pub numbers: Vec<Number>,
}

pub struct Number {
    /// Its index among all entries.
    pub entry: usize,
    pub line: u64,
    pub digits: u32,
    pub has_letter: bool,
}

impl Bare {
    /// The radix, if there are any numbers.
    pub fn radix(&self, chosen: Option<Radix>) -> Result<Option<Radix>, Fault> {
        let lettered = self.numbers.iter().find(|number| number.has_letter);
        let plain = self
            .numbers
            .iter()
            .find(|number| !number.has_letter && number.digits as usize >= AMBIGUOUS_DIGITS);
        match (chosen, lettered, plain) {
            _ if self.numbers.is_empty() => Ok(None),
            (Some(Radix::Decimal), Some(number), _) => {
                Err(Fault::new(number.line, "the number has a letter, but --radix is 10"))
            }
            (None, Some(lettered), Some(plain)) => {
                let (hex, decimal) = (lettered.line, plain.line);
                let cause = format!(
                    "the radix is ambiguous: line {hex} looks hex and line {decimal} looks decimal; choose with --radix"
                );
                Err(Fault::new(hex.max(decimal), cause))
            }
            _ => Ok(chosen.or(Some(if lettered.is_some() { Radix::Hex } else { Radix::Decimal }))),
        }
    }

    /// Reads their digits again, as decimal.
    pub fn make_decimal(&self, values: &mut [BigUint]) -> Result<(), Fault> {
        for number in &self.numbers {
            // A digit has over three bits. Converting takes quadratic time, so the longest are refused first.
            let digits = values[number.entry].to_radix_be(16);
            if 3 * digits.len() as u64 > MOST_BITS {
                return Err(Fault::new(number.line, "the value has more than 2^20 bits"));
            }
            values[number.entry] = BigUint::from_radix_be(&digits, 10).expect("none has a letter");
        }
        Ok(())
    }
}
