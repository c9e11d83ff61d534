//! Long runs of hex and base64. One that encodes nothing is a modulus if its surroundings say so, and else in doubt.

use super::label::{self, Kind, Label};
use super::runs::{self, Alphabet, LONG_BASE64, Run};
use super::scanner::Scanner;
use super::symbols::{is_quote, span, symbol};
use super::table::Cell;
use crate::input::content;
use crate::input::found::{Form, Level, What};
use crate::input::limits::LONGEST_RUN;
use crate::input::numbers::{self, MOST_DIGITS_IN_TEXT, Radix};
use num_bigint::BigUint;

/// The digits of a modulus that has a label, at least: a little under those of 256 bits.
const LEAST_HEX: usize = 60;
const LEAST_BASE64: usize = 40;

/// Digits on a line of `xxd`, `od` and `hexdump`. No hex is wrapped to fewer.
const DUMP_WIDTH: usize = 32;

/// A modulus that its surroundings show to be one.
pub fn field(digits: &[u8], radix: Radix) -> What {
    match numbers::parse(digits, radix) {
        Ok(modulus) => What::key(modulus, Form::Field, None),
        Err(cause) => What::problem(Level::Broken, cause),
    }
}

impl Scanner<'_> {
    pub fn hex(&mut self) -> bool {
        let most = self.longest_run();
        let Some(run) = self.gather(most, |text| runs::hex(text, false)) else {
            return self.refuse_run(most);
        };
        self.note_dump(&run);
        if run.is_grouped && numbers::is_decimal(&run.digits) {
            return self.decimal_groups(&run);
        } else if run.digits.len() < DUMP_WIDTH {
            return false;
        }
        let bytes = run.bytes();
        (content::is_encoding(&bytes) || content::starts_with_text(&bytes)) && self.encoded_hex()
            || self.number(run)
    }

    fn number(&mut self, mut run: Run) -> bool {
        let (label, kind) = (self.label(&run), self.table.kind_at(self.column()));
        if label.kind.is_modulus() && self.may_join() {
            run = self.gather(LONGEST_RUN, |text| runs::hex(text, true)).unwrap_or(run);
        }
        let least =
            if label.kind.is_modulus() || kind.is_modulus() { LEAST_HEX } else { MOST_DIGITS_IN_TEXT + 1 };
        let (text, len) = (self.window.rest(), run.len);
        // Such marks after digits leave them a part of something else.
        let is_part = len == runs::hex_prefix(text) + run.digits.len()
            && matches!(text[len..], [b'-' | b'=', ..] | [b'.', b'0'..=b'9' | b'.', ..]);
        if run.digits.len() < least || is_part {
            return false;
        }
        let is_hex =
            runs::hex_prefix(text) > 0 || run.is_grouped || self.limits.options.radix == Some(Radix::Hex);
        let radix = is_hex.then_some(Radix::Hex);
        let cell = Cell { line: self.line, column: self.column(), digits: run.digits, radix, kind };
        if label.kind.is_modulus() {
            return self.labelled(field(&cell.digits, cell.likely_radix()), len, label);
        } else if label.kind != Kind::NoKey && kind != Kind::NoKey {
            self.unlabelled(cell, label);
        }
        self.pass(len)
    }

    fn unlabelled(&mut self, cell: Cell, label: Label) {
        const CAUSE: &str = "a long number is not called \"n\" or \"modulus\", and is not checked";
        if self.is_comment {
            // After an entry, a comment may well give its factor.
            if self.is_line_comment && cell.is_long_modulus() {
                self.add(field(&cell.digits, cell.likely_radix()));
            }
        } else if self.record.is_in_object() {
            self.doubt(Level::Unknown, CAUSE, label);
        } else {
            self.add_cell(cell);
        }
    }

    /// They are a row of small numbers, or if they are wide perhaps one long one.
    fn decimal_groups(&mut self, run: &Run) -> bool {
        const CAUSE: &str = "groups of digits may be one number, and are not checked";
        let is_long = run.digits.len() > MOST_DIGITS_IN_TEXT;
        if is_long && 4 * run.digits.len() > 3 * run.len {
            self.doubt(Level::Unknown, CAUSE, Label::default());
        }
        is_long && self.pass(run.len)
    }

    /// Names a dump whose offsets keep its lines from being joined, once it is as long as a key.
    fn note_dump(&mut self, run: &Run) {
        let (first, last) = self.dump;
        if !run.is_grouped || !(DUMP_WIDTH / 2..=DUMP_WIDTH).contains(&run.digits.len()) || self.line == last
        {
            return;
        }
        let first = if self.line == last + 1 && last > 0 { first } else { self.line };
        self.dump = (first, self.line);
        // `openssl s_client` prints one beside the certificates.
        let is_ticket = || memchr::memmem::find(self.window.behind(), b"session ticket:").is_some();
        let has_offset = self.line_behind().trim_ascii_start().starts_with(b"00");
        if self.line - first == (MOST_DIGITS_IN_TEXT / DUMP_WIDTH) as u64 && has_offset && !is_ticket() {
            self.doubt(Level::Unknown, "a hex dump with offsets is not read", Label::default());
        }
    }

    pub fn base64(&mut self) -> bool {
        let most = self.longest_run();
        let join =
            if self.may_join() { runs::wrapped } else { |text: &[u8]| Run::first(text, Alphabet::Base64) };
        let Some(run) = self.gather(most, join) else { return self.refuse_run(most) };
        if run.digits.len() < LEAST_BASE64 {
            return false;
        }
        let (label, kind) = (self.label(&run), self.table.kind_at(self.column()));
        let (is_named, is_data) = (label.kind.is_modulus() || kind.is_modulus(), run.looks_like_data());
        if self.encoded(&run, is_data && !is_named) {
            return true;
        } else if is_named && (run.digits.len() >= LONG_BASE64 || label.is_enclosed) && !run.is_nearly_hex() {
            return self.base64_modulus(run, label);
        } else if !is_data || self.is_comment {
            return self.give_up(&run);
        }
        // As in `sha512-` before a package's hash.
        let is_hash = run.digits.starts_with(b"sha") && run.digits[3].is_ascii_digit();
        if label.kind != Kind::NoKey && kind != Kind::NoKey && !is_hash {
            self.doubt(Level::Unknown, "a long run of base64 or hex holds no key that can be read", label);
        }
        self.pass(run.len)
    }

    fn base64_modulus(&mut self, mut run: Run, label: Label) -> bool {
        if label.is_enclosed {
            run = self.gather(LONGEST_RUN, |text| runs::spaced(text, true)).unwrap_or(run);
        }
        let next = self.window.rest().get(run.len);
        let is_ended = label.is_enclosed
            || next.is_none_or(|byte| byte.is_ascii_whitespace() || b",;|&})]".contains(byte));
        let what = match is_ended && run.is_sound() {
            true => What::key(BigUint::from_bytes_be(&run.bytes()), Form::Field, None),
            false => What::problem(Level::Broken, "the base64 of a modulus is cut short or damaged"),
        };
        self.labelled(what, run.len, label)
    }

    /// Adds a modulus that has a label, unless its quotes or the length that a dump gives show it to be only a part.
    fn labelled(&mut self, what: What, len: usize, label: Label) -> bool {
        let after = &self.window.rest()[len..];
        let next = symbol(after, runs::gap(after, 0, |_| false).end);
        let is_open = label.is_enclosed && !next.is_some_and(|(byte, _)| is_quote(byte) || byte == b'<');
        let stated = stated_bits(self.window.behind());
        let what = match what {
            What::Key(key)
                if is_open || stated.is_some_and(|bits| bits.abs_diff(key.modulus.bits()) >= 8) =>
            {
                What::problem(Level::Broken, "the modulus is cut short or damaged")
            }
            // The dump of a private key is no entry, as its PEM is none.
            What::Key(key) if after.trim_ascii_start().starts_with(b"publicExponent:") => {
                What::Private(Some(key.modulus))
            }
            what => what,
        };
        self.take(vec![what], len);
        true
    }

    /// What the text before a run calls it. In an array, that is what it called the one before.
    fn label(&mut self, run: &Run) -> Label {
        let (behind, (last, end)) = (self.window.behind(), self.last_label);
        let mut label = label::before(behind, run.is_grouped);
        let between = behind
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_whitespace() || b"\",".contains(byte))
            .count();
        if label.kind == Kind::None
            && self.record.is_in_object()
            && self.window.position() <= end + between as u64
        {
            label = last;
        } else if self.zone.is_keyless || run.is_grouped && label.kind == Kind::InDump {
            label.kind = Kind::NoKey;
        }
        self.last_label = (label, self.window.position() + run.len as u64);
        label
    }

    fn pass(&mut self, len: usize) -> bool {
        self.advance(len);
        true
    }
}

/// The length that OpenSSL gives just before a dump, as in `(2048 bit)`.
fn stated_bits(behind: &[u8]) -> Option<u64> {
    /// Bytes from there to the dump, with their indentation.
    const NEAR: usize = 80;
    let near = &behind[behind.len().saturating_sub(NEAR)..];
    let text = &near[memchr::memrchr(b'(', near)? + 1..];
    let (digits, rest) = text.split_at(span(text, |byte| byte.is_ascii_digit()));
    str::from_utf8(digits).ok()?.parse().ok().filter(|_| rest.starts_with(b" bit)"))
}
