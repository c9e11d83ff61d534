//! The decisions that depend on the whole file: which numbers are entries and in what radix, and which problems are faults.
//!
//! Any text may stand beside PEM blocks, and the first block may come late. So from the first find whose meaning is open,
//! all are held back, until a plain block, the file's end or [`MOST_HELD`] settles it.

use super::found::{Form, Found, Key, Level, Number, Standing, Text, What};
use super::limits::{Limits, MIB};
use super::numbers::{self, MOST_DIGITS_IN_TEXT, Radix, USUAL_EXPONENT};
use super::{Event, Sink, Skipped};
use num_bigint::BigUint;

/// Bytes, which are some ten thousand finds.
const MOST_HELD: usize = 2 * MIB;

/// A hex number with so many digits and no letter is too unlikely to pass unasked.
const AMBIGUOUS_DIGITS: usize = 64;

/// Lines above a list of short numbers. Under more, those are part of the text.
const LONGEST_TITLE: usize = 10;

/// What the file has shown so far.
#[derive(Default)]
struct Seen {
    block: bool,
    plain_block: bool,
    embedded_key: bool,
    long_value: bool,
    /// Whether it is a list, in which each further line must be an entry.
    list: bool,
    /// Lines of text before that.
    title: usize,
    first_text: Option<(u64, Text)>,
    /// The first line that looks hex, and the first that looks decimal.
    hex: Option<u64>,
    decimal: Option<u64>,
    /// The modulus of the last private key.
    private: Option<BigUint>,
}

pub struct Ledger<'a> {
    limits: &'a Limits,
    skipped: &'a mut Skipped,
    sink: Sink<'a>,
    is_sink_closed: bool,
    seen: Seen,
    held: Vec<Found>,
    held_size: usize,
    is_settled: bool,
    radix: Option<Radix>,
    text: usize,
    /// Whether there was anything but text.
    has_content: bool,
    /// Short numbers on adjacent lines that count as text: the first line, the last, and their digits in all.
    pieces: (u64, u64, usize),
}

impl<'a> Ledger<'a> {
    pub fn new(limits: &'a Limits, skipped: &'a mut Skipped, sink: Sink<'a>) -> Self {
        let (is_sink_closed, seen, held, held_size, is_settled, radix, text, has_content, pieces) =
            Default::default();
        Self {
            limits,
            skipped,
            sink,
            is_sink_closed,
            seen,
            held,
            held_size,
            is_settled,
            radix,
            text,
            has_content,
            pieces,
        }
    }

    pub fn add(&mut self, found: Found) {
        self.note(&found);
        let (is_open, size) = match &found.what {
            What::Text(Text::Words) if !self.seen.list => return self.text += 1,
            What::Number(number) => (is_short(number) || !number.is_alone, number.digits.len()),
            What::Key(key) => (false, key.modulus.bits() as usize / 8),
            What::Text(_) | What::Problem(Level::Broken | Level::Unknown, _) => (true, 0),
            _ => (false, 0),
        };
        if self.is_settled || self.held.is_empty() && !is_open && !self.seen.plain_block {
            return self.decide(found);
        }
        self.held_size += size + size_of::<Found>();
        self.held.push(found);
        if self.seen.plain_block || self.held_size > MOST_HELD {
            self.settle();
        }
    }

    pub fn finish(mut self) -> Option<Radix> {
        self.settle();
        if !self.has_content && self.limits.options.is_in_folder {
            self.skipped.files += 1;
        } else if let (false, Some((line, text))) = (self.has_content, self.seen.first_text) {
            self.emit(line, Event::Fault(stray_cause(text).into()));
        } else {
            *(if self.seen.block { &mut self.skipped.text } else { &mut self.skipped.other_text }) +=
                self.text;
        }
        self.radix
    }

    fn note(&mut self, found: &Found) {
        let seen = &mut self.seen;
        match &found.what {
            What::Block { is_plain } => (seen.block, seen.plain_block) = (true, seen.plain_block | is_plain),
            What::Text(text) => {
                seen.first_text.get_or_insert((found.line, *text));
                seen.title += usize::from(!seen.list);
            }
            What::Number(number) => {
                seen.list |= number.is_alone;
                seen.long_value |= !is_short(number);
            }
            What::Key(key) => {
                let is_listed = key.standing == Standing::Listed;
                seen.list |=
                    is_listed && (key.form == Form::Number || key.form == Form::Ssh && seen.title == 0);
                seen.embedded_key |= !key.standing.is_plain();
                seen.long_value |= key.modulus.bits() > 4 * MOST_DIGITS_IN_TEXT as u64;
            }
            _ => (),
        }
    }

    fn settle(&mut self) {
        self.is_settled = true;
        let held = std::mem::take(&mut self.held);
        for found in &held {
            match &found.what {
                What::Number(number) if self.is_entry(number) => self.note_radix(number, found.line),
                _ => (),
            }
        }
        held.into_iter().for_each(|found| self.decide(found));
    }

    /// Whether text is at home in the file.
    fn is_document(&self) -> bool {
        self.seen.block || self.seen.embedded_key && self.seen.title > 0
    }

    fn is_entry(&self, number: &Number) -> bool {
        let is_about_keys =
            self.seen.long_value || !self.limits.options.is_in_folder && self.seen.title <= LONGEST_TITLE;
        match is_short(number) {
            true => is_about_keys && !self.is_document(),
            false => number.is_alone || !self.seen.plain_block,
        }
    }

    fn decide(&mut self, Found { line, what }: Found) {
        self.has_content |= !matches!(what, What::Text(_) | What::Number(_));
        match what {
            What::Key(Key { modulus, name, .. }) => self.entry(line, modulus, name),
            What::Number(number) => self.number(line, number),
            What::NotRsa(_) => self.skipped.not_rsa += 1,
            What::UnknownKind(name, _) => {
                self.skipped.not_rsa += 1;
                self.emit(
                    line,
                    Event::Warning(format!("a key of the unknown algorithm {name} is not checked")),
                );
            }
            What::Private(modulus) => {
                // OpenSSL prints a dump of a key beside its PEM.
                self.skipped.private += usize::from(modulus.is_none() || modulus != self.seen.private);
                self.seen.private = modulus.clone();
                modulus.into_iter().for_each(|modulus| self.emit(line, Event::Private(modulus)));
            }
            What::Keyless => self.skipped.no_key += 1,
            What::Block { .. } => (),
            What::Text(text) => {
                let is_about_keys = self.seen.long_value || !self.limits.options.is_in_folder;
                match self.seen.list && is_about_keys && !self.is_document() {
                    true => self.emit(line, Event::Fault(stray_cause(text).into())),
                    false => self.text += 1,
                }
            }
            What::Problem(level, cause) => {
                let is_fault = match level {
                    Level::Damaged => true,
                    Level::Broken => !self.seen.plain_block,
                    Level::Unknown => !self.seen.block && !self.limits.options.is_in_folder,
                    Level::Odd | Level::Slight => false,
                };
                self.emit(
                    line,
                    if is_fault { Event::Fault(cause.into()) } else { Event::Warning(cause.into()) },
                );
            }
        }
    }

    fn number(&mut self, line: u64, number: Number) {
        if !self.is_entry(&number) {
            return self.number_in_text(line, &number);
        } else if is_exponent(&number) && self.seen.long_value {
            return self.emit(line, Event::Warning(EXPONENT.into()));
        }
        self.note_radix(&number, line);
        match self.radix_of(&number).and_then(|radix| Ok(numbers::parse(&number.digits, radix)?)) {
            Ok(value) => self.entry(line, value, number.name),
            Err(cause) => self.emit(line, Event::Fault(cause)),
        }
    }

    fn number_in_text(&mut self, line: u64, number: &Number) {
        self.text += 1;
        let (first, last, before) = self.pieces;
        let (first, before) = if line == last + 1 && before > 0 { (first, before) } else { (line, 0) };
        self.pieces = (first, line, before + number.digits.len());
        let is_about_keys = self.is_document() || number.digits.len() >= AMBIGUOUS_DIGITS / 2;
        if !is_short(number) {
            self.emit(
                line,
                Event::Warning("a long number stands among other text, and is not checked".into()),
            );
        } else if is_about_keys && before <= MOST_DIGITS_IN_TEXT && self.pieces.2 > MOST_DIGITS_IN_TEXT {
            self.emit(
                first,
                Event::Warning("lines of digits may be a wrapped number, and are not checked".into()),
            );
        }
    }

    fn note_radix(&mut self, number: &Number, line: u64) {
        match (number.radix, numbers::is_decimal(&number.digits)) {
            (None, false) => _ = self.seen.hex.get_or_insert(line),
            (None, true) if number.digits.len() >= AMBIGUOUS_DIGITS => {
                _ = self.seen.decimal.get_or_insert(line)
            }
            _ => (),
        }
    }

    /// The first number that looks hex or decimal speaks for the file.
    fn radix_of(&mut self, number: &Number) -> Result<Radix, String> {
        if let Some(radix) = number.radix {
            return Ok(radix);
        }
        let (chosen, Seen { hex, decimal, .. }) = (self.limits.options.radix, &self.seen);
        let is_hex_first = hex.is_some_and(|hex| decimal.is_none_or(|decimal| hex < decimal));
        let first = chosen.unwrap_or(if is_hex_first { Radix::Hex } else { Radix::Decimal });
        let (radix, has_letter) = (*self.radix.get_or_insert(first), !numbers::is_decimal(&number.digits));
        let is_against = match radix {
            Radix::Decimal => has_letter,
            Radix::Hex => chosen.is_none() && !has_letter && number.digits.len() >= AMBIGUOUS_DIGITS,
        };
        match (hex, decimal) {
            _ if !is_against => Ok(radix),
            _ if chosen.is_some() => Err("the number has a letter, but --radix is 10".into()),
            (Some(hex), Some(decimal)) => Err(format!(
                "the radix is ambiguous: line {hex} looks hex and line {decimal} looks decimal; choose with --radix"
            )),
            _ => {
                Err("the number has a letter, but thousands before it have none; choose with --radix".into())
            }
        }
    }

    fn entry(&mut self, line: u64, modulus: BigUint, name: Option<String>) {
        if let Err(cause) = numbers::check_range(&modulus) {
            return self.emit(line, Event::Fault(cause));
        } else if self.seen.long_value && u32::try_from(&modulus) == Ok(USUAL_EXPONENT) {
            return self.emit(line, Event::Warning(EXPONENT.into()));
        }
        self.emit(line, Event::Entry { objection: numbers::objection(&modulus), modulus, name });
    }

    fn emit(&mut self, line: u64, event: Event) {
        self.has_content = true;
        if !self.is_sink_closed && (self.sink)(line, event).is_break() {
            self.is_sink_closed = true;
            self.limits.stop();
        }
    }
}

const EXPONENT: &str = "65537 among moduli is taken for an exponent, and is not checked";

fn is_short(number: &Number) -> bool {
    number.digits.len() <= MOST_DIGITS_IN_TEXT
}

/// In either radix, since an exponent is often written in another than its modulus.
fn is_exponent(number: &Number) -> bool {
    matches!(&number.digits[..], b"65537" | b"10001" | b"010001")
}

fn stray_cause(text: Text) -> &'static str {
    match text {
        Text::Negative => "the value is below 2",
        Text::Binary => "it is neither text nor binary data with a key",
        Text::Words | Text::NearNumber => "the line is not a number, and holds no key",
    }
}
