//! The decisions that depend on the whole file: which numbers are entries and in what radix, and which problems are errors.
//!
//! From the first find whose meaning is open, all are held back until the file's end or [`MOST_HELD`] settles it. What
//! leaves here has no bare numbers, and a problem is an error unless it is [`Level::Odd`].

use super::columns::Columns;
use super::event::Options;
use super::found::{Column, Form, Found, Key, Level, Number, Out, Standing, What};
use super::numbers::{self, Radix};
use super::sieve;

/// Bytes, which are some thousand finds.
const MOST_HELD: usize = 1 << 20;

/// A hex number with so many digits and no letter is too unlikely to pass unasked.
const AMBIGUOUS_DIGITS: usize = 64;

/// Lines above a list. Under more, numbers are part of the text.
const LONGEST_TITLE: usize = 10;

/// What the file has shown so far.
#[derive(Default)]
struct Seen {
    block: bool,
    /// Keys that have no line of their own, and all keys.
    embedded: usize,
    keys: usize,
    /// Lines that are an entry if the file is a list, and rows that are under a header.
    listed: usize,
    rows: usize,
    /// Lines of text before the first of those, and after it.
    title: usize,
    strays: usize,
    long_value: bool,
    /// The first line that looks hex, and the first that looks decimal.
    hex: Option<u64>,
    decimal: Option<u64>,
}

pub struct Ledger {
    options: Options,
    seen: Seen,
    columns: Columns,
    held: Vec<Found>,
    held_size: usize,
    /// Once it is settled, whether the file is a list or a table that the user named.
    is_list: Option<bool>,
    radix: Option<Radix>,
}

impl Ledger {
    pub fn new(options: Options) -> Self {
        let (seen, columns, held, held_size, is_list, radix) = Default::default();
        Self { options, seen, columns, held, held_size, is_list, radix }
    }

    pub fn add(&mut self, found: Found, out: Out) {
        self.note(&found.what);
        let (is_open, size) = match &found.what {
            What::Text(_) if self.seen.listed + self.seen.rows == 0 => return out(found),
            What::Number(number) => (true, number.digits.len()),
            What::Key(key) => {
                (false, key.modulus.bits() as usize / 8 + key.name.as_ref().map_or(0, String::len))
            }
            What::Candidate(value) | What::Private(Some(value)) => (false, value.bits() as usize / 8),
            What::NotRsa(public) => (false, public.len()),
            What::Text(_) | What::Problem(Level::Stub | Level::Broken, _) => (true, 0),
            _ => (false, 0),
        };
        if self.is_list.is_some() || self.held.is_empty() && !is_open {
            return self.decide(found, out);
        }
        self.held_size += size + size_of::<Found>();
        self.held.push(found);
        if self.held_size > MOST_HELD {
            self.settle(out);
        }
    }

    pub fn finish(mut self, out: Out) -> Option<Radix> {
        self.settle(out);
        self.radix
    }

    fn note(&mut self, what: &What) {
        let seen = &mut self.seen;
        match what {
            What::Block => seen.block = true,
            What::Text(_) if seen.listed + seen.rows == 0 => seen.title += 1,
            What::Text(_) => seen.strays += 1,
            What::Number(number) => {
                seen.listed += usize::from(number.column == Column::Alone);
                seen.rows += usize::from(number.column == Column::Headed);
                seen.long_value |= number.is_long();
                if number.is_long() {
                    self.columns.note(number.column, || number.value());
                }
            }
            What::Key(key) => {
                seen.keys += 1;
                seen.listed +=
                    usize::from(key.standing == Standing::Listed && key.form == Form::Ssh && seen.title == 0);
                seen.embedded += usize::from(key.standing == Standing::Embedded);
            }
            _ => (),
        }
    }

    fn settle(&mut self, out: Out) {
        let Seen { listed, rows, title, strays, long_value, .. } = self.seen;
        let has_entries = listed + rows >= strays.max(1) && (title <= LONGEST_TITLE || long_value);
        self.is_list.get_or_insert(has_entries && !self.options.is_in_folder && !self.is_document());
        let held = std::mem::take(&mut self.held);
        for found in &held {
            match &found.what {
                What::Number(number) if self.is_entry(number) => self.note_radix(number, found.line),
                _ => (),
            }
        }
        held.into_iter().for_each(|found| self.decide(found, out));
    }

    /// Whether text is at home in the file.
    fn is_document(&self) -> bool {
        let Seen { block, embedded, rows, title, long_value, .. } = self.seen;
        block || embedded > 0 && rows == 0 && (title > 0 || !long_value)
    }

    fn is_entry(&self, number: &Number) -> bool {
        let is_listed = self.is_list == Some(true) && !self.is_document();
        let is_of_moduli = |least| number.is_long() && self.columns.is_of_moduli(number.column, least);
        match number.column {
            Column::Alone | Column::Headed => is_listed || is_of_moduli(1),
            _ if self.seen.block => false,
            // One number after a name, or beside a key, makes no table.
            Column::Assigned(_) if self.options.is_in_folder => is_of_moduli(2),
            _ => is_of_moduli(if self.seen.keys > 0 { 2 } else { 1 }),
        }
    }

    fn decide(&mut self, found: Found, out: Out) {
        let is_named = !self.options.is_in_folder;
        let what = match found.what {
            What::Number(number) if self.is_entry(&number) => self.entry(number, found.line),
            What::Key(key) if self.is_believed(&key) => What::Key(key),
            what @ (What::Number(_) | What::Key(_)) => what.demoted().unwrap_or(What::Text("")),
            What::Text(cause) if self.is_stray() => What::problem(Level::Damaged, cause),
            What::Problem(Level::Stub, _) if self.seen.title + self.seen.strays > self.seen.keys => return,
            What::Problem(Level::Broken, cause) if !is_named || self.seen.block => {
                What::Problem(Level::Odd, cause)
            }
            what => what,
        };
        out(Found { what, ..found });
    }

    fn is_stray(&self) -> bool {
        self.is_list == Some(true) && self.seen.listed > 0 && !self.is_document()
    }

    /// A label alone makes no entry. But in a file that the user named, a long modulus may have small primes.
    fn is_believed(&self, Key { form, modulus, .. }: &Key) -> bool {
        /// Bits in the order of a curve, at most.
        const LONGEST_ORDER: u64 = 571;
        let is_long = modulus.bits() > LONGEST_ORDER;
        !matches!(form, Form::ModulusLine | Form::Field | Form::Letter)
            || !self.options.is_in_folder && (is_long || *form == Form::ModulusLine)
            || sieve::is_like_modulus(modulus) && (is_long || !sieve::is_prime(modulus))
    }

    fn entry(&mut self, number: Number, line: u64) -> What {
        // In either radix, since an exponent is often written in another than its modulus.
        if self.seen.long_value && matches!(&number.digits[..], b"65537" | b"10001" | b"010001") {
            return What::problem(
                Level::Odd,
                "65537 among moduli is taken for an exponent, and is not checked",
            );
        }
        self.note_radix(&number, line);
        let standing = if number.column == Column::Alone { Standing::Listed } else { Standing::Embedded };
        match self.radix_of(&number).and_then(|radix| Ok(numbers::parse(&number.digits, radix)?)) {
            Ok(modulus) => What::Key(Key { modulus, name: number.name, form: Form::Number, standing }),
            Err(cause) => What::problem(Level::Damaged, cause),
        }
    }

    fn note_radix(&mut self, number: &Number, line: u64) {
        match (number.radix.is_none() && numbers::is_hex(&number.digits))
            .then(|| numbers::is_decimal(&number.digits))
        {
            Some(false) => _ = self.seen.hex.get_or_insert(line),
            Some(true) if number.digits.len() >= AMBIGUOUS_DIGITS => {
                _ = self.seen.decimal.get_or_insert(line)
            }
            _ => (),
        }
    }

    /// The first number that looks hex or decimal speaks for a list. Elsewhere a long number speaks for itself.
    fn radix_of(&mut self, number: &Number) -> Result<Radix, String> {
        if let Some(radix) = number.radix {
            return Ok(radix);
        }
        let (chosen, Seen { hex, decimal, .. }) = (self.options.radix, &self.seen);
        let is_hex_first = hex.is_some_and(|hex| decimal.is_none_or(|decimal| hex < decimal));
        let first = chosen.unwrap_or(if is_hex_first { Radix::Hex } else { Radix::Decimal });
        let (radix, has_letter) = (*self.radix.get_or_insert(first), !numbers::is_decimal(&number.digits));
        let is_against = match radix {
            Radix::Decimal => has_letter,
            Radix::Hex => chosen.is_none() && !has_letter && number.digits.len() >= AMBIGUOUS_DIGITS,
        };
        match (hex, decimal) {
            _ if !is_against => Ok(radix),
            _ if self.is_list != Some(true) => Ok(Radix::likely(&number.digits)),
            _ if chosen.is_some() => Err("the number has a letter, but --radix is 10".into()),
            (Some(hex), Some(decimal)) => Err(format!(
                "the radix is ambiguous: line {hex} looks hex and line {decimal} looks decimal; choose with --radix"
            )),
            _ => {
                Err("the number has a letter, but thousands before it have none; choose with --radix".into())
            }
        }
    }
}
