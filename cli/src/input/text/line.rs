//! Lines that are an entry as a whole: a number, `Modulus=`, a line of `--list`, a key of SSH's protocol 1.

use super::runs::Alphabet;
use super::scanner::{Scanner, VIEW};
use super::symbols::{self, span, trimmed};
use super::{label, ssh};
use crate::input::found::{Form, Key, Level, Number, Standing, What};
use crate::input::limits::LONGEST_RUN;
use crate::input::numbers::{self, from_hex, is_decimal, is_hex, without_0x};
use crate::input::{binary, content};
use memchr::{memchr, memrchr};

/// The first line of `text`, up to a length.
pub fn first(text: &[u8], most: usize) -> &[u8] {
    let text = &text[..text.len().min(most)];
    &text[..memchr(b'\n', text).unwrap_or(text.len())]
}

fn listed(mut what: What) -> What {
    if let What::Key(key) = &mut what {
        key.standing = Standing::Listed;
    }
    what
}

impl Scanner<'_> {
    /// The spaces that the line starts with.
    pub fn indent(&mut self) -> usize {
        let text = self.window.ahead(VIEW);
        if text.first().is_some_and(u8::is_ascii_graphic) {
            return 0;
        }
        let line = first(text, VIEW);
        let content = trimmed(line);
        if content.is_empty() { line.len() } else { content.as_ptr().addr() - line.as_ptr().addr() }
    }

    /// Reads the line that starts here if it is an entry or blank, but for a comment, and says whether it was.
    pub fn whole_line(&mut self, indent: usize) -> bool {
        let len = self.reach(LONGEST_RUN, |text| {
            let len = first(text, LONGEST_RUN + 1).len();
            (len, len)
        });
        // Where the source failed, the last number may have lost digits.
        let is_cut = self.window.failure.is_some() && len == Some(self.window.rest().len());
        if let Some(len) = len.filter(|_| is_cut) {
            self.window.advance(len);
            return true;
        }
        let line = &self.window.rest()[..len.unwrap_or(VIEW)];
        let end = memchr(b'#', line).unwrap_or(line.len());
        let content = trimmed(&line[..end]);
        self.is_line_comment = content.is_empty();
        let entry = len.and_then(|_| {
            of_list(line).map(|key| (key, line.len())).or_else(|| Some((self.entry(content)?, end)))
        });
        if let Some((what, len)) = entry {
            self.table.start_row(&[]);
            self.window.advance(indent.min(len));
            let is_number = matches!(what, What::Number(_) | What::Key(Key { form: Form::Number, .. }));
            if is_number && let Some(is_read) = self.as_run() {
                return is_read;
            }
            self.add(what);
            self.window.advance(len.saturating_sub(indent));
        } else if content.is_empty()
            || end == line.len() && content.iter().all(|byte| b",;\"\t []".contains(byte))
        {
            self.table.start_row(&[]);
            self.window.advance(end);
        } else {
            self.table.start_row(line);
            self.zone.start_line(line);
            self.window.advance(indent);
            return false;
        }
        self.is_comment = self.window.rest().starts_with(b"#");
        true
    }

    fn entry(&self, content: &[u8]) -> Option<What> {
        if is_hex(content) {
            Some(What::Number(Number { digits: content.into(), radix: None, name: None, is_alone: true }))
        } else if let Some(digits) = without_0x(content).filter(|digits| is_hex(digits)) {
            Some(listed(What::key(from_hex(digits), Form::Number, None)))
        } else {
            of_modulus_line(content).or_else(|| ssh::of_protocol_1(content)).map(listed)
        }
    }

    /// Where a line of hex is an encoding or stands under a label, this says whether it has been read as such. Otherwise
    /// it is a number.
    fn as_run(&mut self) -> Option<bool> {
        /// The digits of a line under a label. With fewer, the label is a title.
        const LEAST: usize = 32;
        let text = self.window.rest();
        let text = without_0x(text).unwrap_or(text);
        let digits = &text[..span(text, numbers::is_hex_digit)];
        let behind = self.window.behind().trim_ascii_end();
        if matches!(behind, [.., b':' | b'>'])
            && digits.len() >= LEAST
            && label::before(behind, false).kind.is_modulus()
        {
            return Some(false);
        }
        let bytes = numbers::hex_bytes(digits);
        let may_be_der =
            bytes.starts_with(b"\x30") && (bytes.len() < LEAST || binary::announced_der(&bytes).is_some());
        let is_encoding = content::is_encoding(&bytes) || content::starts_with_text(&bytes);
        if !may_be_der && !is_encoding {
            return None;
        }
        (self.der(Alphabet::Hex) || is_encoding && self.encoded_hex()).then_some(true)
    }
}

/// `FILE:LINE`, a tab and a number with `0x`.
fn of_list(line: &[u8]) -> Option<What> {
    let line = line.trim_ascii_end();
    let (place, number) = line.split_at(memrchr(b'\t', line)?);
    let digits = number.strip_prefix(b"\t0x").filter(|digits| is_hex(digits))?;
    let is_place = is_decimal(&place[memrchr(b':', place)? + 1..]) && !place.starts_with(b"# ");
    let is_number = !content::is_encoding(&numbers::hex_bytes(digits));
    (is_place && is_number && !place.contains(&b'\t'))
        .then(|| listed(What::key(from_hex(digits), Form::Field, symbols::name(place))))
}

fn of_modulus_line(content: &[u8]) -> Option<What> {
    const START: &[u8] = b"Modulus=";
    let (_, rest) =
        content.split_at_checked(START.len()).filter(|(start, _)| start.eq_ignore_ascii_case(START))?;
    let rest = trimmed(rest);
    let digits = without_0x(rest).unwrap_or(rest);
    if is_hex(digits) {
        let is_number = !content::is_encoding(&numbers::hex_bytes(digits));
        is_number.then(|| What::key(from_hex(digits), Form::ModulusLine, None))
    } else if rest == b"Wrong Algorithm type" || rest.starts_with(b"No modulus") {
        Some(What::NotRsa(Vec::new()))
    } else {
        // In quotes or in base64, it is a labelled run.
        let is_run = matches!(rest, [b'"' | b'\'', ..])
            || rest.len() > numbers::MOST_DIGITS_IN_TEXT && rest.ends_with(b"=");
        (!is_run).then(|| What::problem(Level::Damaged, "Modulus= is not followed by a hex number"))
    }
}
