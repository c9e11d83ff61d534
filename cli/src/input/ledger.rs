//! The decisions that depend on the whole file: which numbers are entries and in what radix, and which problems are errors.
//!
//! Finds are held back, and settled in batches by all that has been seen. What leaves here has no bare numbers, and a
//! problem is an error unless it is a [`Level::Warning`].

use super::columns::Columns;
use super::event::Options;
use super::found::{Column, Form, Found, Key, Level, Number, Out, Placement, What};
use super::numbers::{self, LONGEST_NUMBER, MOST_DIGITS_IN_TEXT, Radix};
use super::sieve;

/// A hex number with so many digits and no letter is too unlikely to pass unasked.
const AMBIGUOUS_DIGITS: usize = 64;

/// Lines above a list. Under more, short numbers are part of the text.
const LONGEST_TITLE: usize = 10;

/// Bits in the order of a curve, which is often called `n` too.
const LONGEST_ORDER: u64 = 571;

/// What the file has shown so far.
#[derive(Default)]
struct Seen {
    block: bool,
    inline_key: bool,
    long_number: bool,
    keys: usize,
    /// Lines that are an entry if the file is a list, and rows that are under a header.
    listed: usize,
    rows: usize,
    /// Lines of text before the first of those, and after it.
    title: usize,
    strays: usize,
}

#[derive(Default)]
pub struct Ledger {
    options: Options,
    seen: Seen,
    columns: Columns,
    held: Vec<Found>,
    /// In bytes. A batch is as large as the longest number, which makes some thousand usual finds.
    held_size: usize,
    /// Whether the file is a list or a table that the user named.
    is_list: bool,
    /// That of its bare numbers, and the line that shows it.
    radix: Option<(Radix, u64)>,
}

impl Ledger {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    pub fn add(&mut self, found: Found, out: Out) {
        let seen = &mut self.seen;
        match &found.what {
            What::Block => seen.block = true,
            What::Text if seen.listed + seen.rows > 0 => seen.strays += 1,
            What::Text => {
                seen.title += 1;
                return out(found);
            }
            What::Number(number) => {
                seen.listed += usize::from(number.column == Column::Alone);
                seen.rows += usize::from(number.column == Column::Headed);
                seen.long_number |= number.digits.len() > MOST_DIGITS_IN_TEXT;
                self.columns.note(number);
                self.held_size += number.digits.len();
            }
            What::Key(key) => {
                seen.keys += 1;
                seen.listed += usize::from(key.placement == Placement::Line && seen.title == 0);
                seen.inline_key |= key.placement == Placement::Inline;
                self.held_size += key.modulus.bits() as usize / 8 + key.name.as_ref().map_or(0, String::len);
            }
            What::Candidate(value) => self.held_size += value.bits() as usize / 8,
            _ => (),
        }
        self.held_size += size_of::<Found>();
        self.held.push(found);
        if self.held_size > LONGEST_NUMBER {
            self.settle(out);
        }
    }

    /// Passes on all that is held, and returns the radix of the bare numbers so far.
    pub fn settle(&mut self, out: Out) -> Option<Radix> {
        let Seen { block, inline_key, long_number, listed, rows, title, strays, .. } = self.seen;
        let is_document = block || inline_key && rows == 0 && (title > 0 || !long_number);
        let has_entries = listed + rows >= strays.max(1) && (title <= LONGEST_TITLE || long_number);
        self.is_list = (self.is_list || has_entries) && !is_document && !self.options.is_in_folder;
        self.radix = self.radix.or_else(|| self.first_radix());
        for found in std::mem::take(&mut self.held) {
            self.decide(found.what, found.line).into_iter().for_each(|what| out(Found { what, ..found }));
        }
        self.held_size = 0;
        self.radix.map(|(radix, _)| radix)
    }

    /// The first entry that looks hex or decimal speaks for the file.
    fn first_radix(&self) -> Option<(Radix, u64)> {
        let mut bare = self.held.iter().filter_map(|found| match &found.what {
            What::Number(number) if number.radix.is_none() && self.is_entry(number) => {
                Some((number, found.line))
            }
            _ => None,
        });
        let unshown = (self.options.radix.unwrap_or(Radix::Decimal), bare.clone().next()?.1);
        let shown = bare.find_map(|(number, line)| Some((shown_radix(&number.digits)?, line)));
        shown.filter(|_| self.options.radix.is_none()).or(Some(unshown))
    }

    fn is_entry(&self, Number { digits, column, .. }: &Number) -> bool {
        let is_of_moduli =
            |least| digits.len() > MOST_DIGITS_IN_TEXT && self.columns.is_of_moduli(*column, least);
        match column {
            Column::Alone | Column::Headed => self.is_list || is_of_moduli(1),
            // One number beside a key, or in a file that is not about keys, makes no table.
            Column::Nth(_) => {
                !self.seen.block
                    && is_of_moduli(
                        1 + u32::from(self.seen.keys > 0 || self.options.is_in_folder && self.seen.title > 1),
                    )
            }
        }
    }

    fn decide(&self, what: What, line: u64) -> Option<What> {
        Some(match what {
            What::Number(number) if self.is_entry(&number) => self.entry(number, line),
            What::Key(key) if self.is_believed(&key) => What::Key(key),
            What::Number(_) | What::Key(_) => what.demoted().unwrap_or(What::Text),
            What::Text if self.is_list && self.seen.listed > 0 => {
                What::problem(Level::Error, "the line is not a number, and holds no key")
            }
            What::Problem(Level::Stub, _) if self.seen.title + self.seen.strays > self.seen.keys => {
                return None;
            }
            What::Problem(Level::Inline, cause) if self.options.is_in_folder || self.seen.block => {
                What::Problem(Level::Warning, cause)
            }
            what => what,
        })
    }

    /// A name alone makes no entry. But in a file that the user named, a long modulus may have small primes.
    fn is_believed(&self, Key { form, modulus, .. }: &Key) -> bool {
        let is_long = modulus.bits() > LONGEST_ORDER;
        !matches!(form, Form::ModulusLine | Form::Field)
            || !self.options.is_in_folder && (is_long || *form == Form::ModulusLine)
            || sieve::is_like_modulus(modulus) && (is_long || !sieve::is_prime(modulus))
    }

    fn entry(&self, Number { digits, radix, name, column }: Number, line: u64) -> What {
        // In either radix, since an exponent is often written in another than its modulus.
        if self.seen.long_number && matches!(&digits[..], b"65537" | b"10001" | b"010001") {
            let cause = "65537 among moduli is taken for an exponent, and is not checked";
            return What::problem(Level::Warning, cause);
        }
        // Outside a list, a long number speaks for itself.
        let radix = match (radix.or(self.options.radix), shown_radix(&digits), self.radix) {
            (None, Some(own), Some((radix, first))) if own != radix && self.is_list => {
                let [hex, decimal] = if own == Radix::Hex { [line, first] } else { [first, line] };
                let lines = format!("line {hex} looks hex and line {decimal} looks decimal");
                return What::problem(
                    Level::Error,
                    format!("the radix is ambiguous: {lines}; choose with --radix"),
                );
            }
            (given, own, file) => given.or(own).unwrap_or(file.map_or(Radix::Decimal, |(radix, _)| radix)),
        };
        let placement = if column == Column::Alone { Placement::Line } else { Placement::Inline };
        match numbers::parse(&digits, radix) {
            Ok(modulus) => What::Key(Key { modulus, name, form: Form::Number, placement }),
            Err(cause) => What::problem(Level::Error, cause),
        }
    }
}

fn shown_radix(digits: &[u8]) -> Option<Radix> {
    let radix = numbers::is_hex(digits).then(|| Radix::likely(digits));
    radix.filter(|&radix| radix == Radix::Hex || digits.len() >= AMBIGUOUS_DIGITS)
}
