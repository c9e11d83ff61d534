//! What the run that a word starts is: an encoding of keys, a bare modulus, something in doubt, or text.

use super::super::found::{Form, Level, What};
use super::super::limits::{LONGEST_OBJECT, LONGEST_RUN};
use super::super::numbers::{self, MOST_DIGITS_IN_TEXT, Radix};
use super::super::{binary, content};
use super::label::{self, Kind, Label};
use super::runs::{self, Alphabet, LONG_BASE64, Run};
use super::scanner::{Scanner, VIEW};
use super::symbols::{self, is_base64, is_quote, span, symbol};
use super::table::Cell;
use super::{line, ssh};
use num_bigint::BigUint;

/// The digits of a word that may start a run of base64, though it is cut by a line break or an escape.
const LEAST_WORD: usize = 16;

/// The digits in hex and in base64 of a modulus that has a label: a little under those of 256 bits.
const LEAST_LABELLED: [usize; 2] = [60, 40];

/// A modulus that its surroundings show to be one.
pub fn field(digits: &[u8], radix: Radix) -> What {
    match numbers::parse(digits, radix) {
        Ok(modulus) => What::key(modulus, Form::Field, None),
        Err(cause) => What::problem(Level::Broken, cause),
    }
}

impl Scanner<'_> {
    /// Reads the word here, or the run that it starts.
    pub fn word(&mut self) {
        let text = self.window.rest();
        let len = span(&text[..text.len().min(VIEW)], is_base64);
        let is_long =
            len >= LEAST_WORD || len == 0 || matches!(symbol(text, len), Some((byte, _)) if is_base64(byte));
        let digits = &text[runs::hex_prefix(text)..];
        let may_be_hex = digits.len() > 1 && numbers::is_hex(&digits[..2]);
        let (starts_der, starts_hex_der) = (text[0] == b'M', digits.starts_with(b"30"));
        let is_read = text.starts_with(ssh::START) && self.ssh()
            || starts_der && self.der(Alphabet::Base64)
            || starts_hex_der && self.der(Alphabet::Hex)
            || is_long && self.dns_key()
            || may_be_hex && self.hex()
            || is_long && self.base64();
        if !is_read {
            self.keyword(len);
            let len = if is_long {
                Run::first(self.window.rest(), Alphabet::Base64).len
            } else {
                self.short_word(len)
            };
            self.window.advance(len);
        }
    }

    /// A marker may follow a word at once.
    fn short_word(&self, len: usize) -> usize {
        self.window.rest()[1..len].iter().position(|&byte| byte == b'-').map_or(len, |dash| dash + 1)
    }

    /// Notes what the fields of a JWK say, and the first of a list of bytes.
    fn keyword(&mut self, len: usize) {
        let text = self.window.rest();
        if &text[..len] == b"48" && lists_der(text) {
            return self.add(What::problem(Level::Unknown, "DER as a list of decimal bytes is not read"));
        }
        let Some(value) = matches!(&text[..len], b"kid" | b"kty").then(|| value_of(&text[len..])).flatten()
        else {
            return;
        };
        match (&text[..len], &value[..]) {
            (b"kid", _) => self.record.set_name(Some(value)),
            (_, "RSA") if self.record.is_in_object() => {
                self.doubt(Level::Broken, "the JWK has no modulus that can be read", Label::default());
            }
            (_, "EC" | "OKP" | "oct" | "AKP") => self.add(What::NotRsa(Vec::new())),
            _ => (),
        }
    }

    /// The run that `join` makes of the text here, unless it takes more than `most` bytes.
    pub fn gather(&mut self, most: usize, join: impl Fn(&[u8]) -> Run) -> Option<Run> {
        self.reach(most, |text| {
            let run = join(text);
            let len = run.len;
            (run, len)
        })
    }

    /// Reads a DER object that starts here and ends with a piece. Its length says how far to go, over any gaps.
    pub fn der(&mut self, alphabet: Alphabet) -> bool {
        let outcome = self.reach(LONGEST_OBJECT, |text| {
            let (run, is_whole) = runs::der(text, alphabet);
            let len = run.len;
            ((run, is_whole), len)
        });
        let len = outcome.as_ref().map_or(LONGEST_OBJECT, |(run, _)| run.len);
        let bytes = outcome.filter(|(_, is_whole)| *is_whole).map(|(run, _)| run.bytes());
        match bytes.map(|bytes| (binary::is_signature(&bytes), binary::read_der(&bytes))) {
            Some((true, _)) => self.advance(len),
            Some((_, Ok((_, all)))) if !matches!(all[..], [What::Problem(..)]) => self.take(all, len),
            _ => {
                // The words that were looked at will be again. A few are of no account.
                if let Err(cause) = self.limits.waste(len.saturating_sub(runs::LONGEST_GAP)) {
                    self.add(What::problem(Level::Damaged, cause));
                }
                return false;
            }
        }
        true
    }

    /// Adds what a run of this length holds, and moves past it.
    fn take(&mut self, all: Vec<What>, len: usize) {
        if self.record.is_in_object() && all.iter().any(What::is_any_key) {
            self.record.note_key_label(label::before(self.window.behind(), false).id);
        }
        for mut what in all {
            match &mut what {
                What::Problem(level @ Level::Damaged, _) => *level = Level::Broken,
                What::Problem(Level::Slight, _) => continue,
                _ => (),
            }
            self.add(what);
        }
        self.advance(len);
    }

    /// Reads a run if it decodes to anything known. Unless it `is_opaque`, only how it starts can show that.
    fn encoded(&mut self, run: &Run, is_opaque: bool) -> bool {
        let bytes = run.bytes();
        let is_encoding = content::is_encoding(&bytes);
        let mut all = match binary::with_exponent(&bytes) {
            Some(key) => vec![key],
            None if is_encoding || is_opaque || content::starts_with_text(&bytes) => {
                content::unpack(bytes, self.limits)
            }
            None => return false,
        };
        // Random bytes may seem to start an object that is then damaged.
        if !is_encoding && !all.iter().any(|what| what.is_any_key() || matches!(what, What::Keyless)) {
            all.retain(|what| matches!(what, What::Problem(Level::Broken | Level::Odd, _)));
        } else if all.is_empty() {
            all.push(What::problem(Level::Broken, "it is a piece of an encoded key"));
        }
        let is_read = !all.is_empty() && (!self.is_comment || all.iter().any(What::is_any_key));
        if is_read {
            self.take(all, run.len);
        }
        is_read
    }

    /// Reads hex that starts like an encoding, over as many lines as it is wrapped to.
    pub fn encoded_hex(&mut self) -> bool {
        let is_wrapped = self.window.position() >= self.joined_until;
        let Some(run) = self.gather(LONGEST_OBJECT, |text| runs::hex(text, is_wrapped)) else { return false };
        self.encoded(&run, false) || self.give_up(&run)
    }

    /// Sees to it that the lines of a run that gave nothing are not joined again.
    fn give_up(&mut self, run: &Run) -> bool {
        self.joined_until = self.joined_until.max(self.window.position() + run.len as u64);
        false
    }

    /// What the text before a run or the header above it calls it.
    fn label(&mut self, run: &Run) -> Label {
        let (behind, (last, end)) = (self.window.behind(), self.last_label);
        let mut label = label::before(behind, run.is_grouped);
        let since = usize::try_from(self.window.position() - end.min(self.window.position())).ok();
        let between = since.and_then(|since| behind.get(behind.len().checked_sub(since)?..));
        let is_next =
            |between: &[u8]| between.iter().all(|&byte| byte.is_ascii_whitespace() || b"\",".contains(&byte));
        if label.kind == Kind::None && self.record.is_in_object() && between.is_some_and(is_next) {
            label = last;
        } else if self.zone.is_keyless || label.kind == Kind::InDump && run.is_grouped {
            label.kind = Kind::NoKey;
        }
        self.last_label = (label, self.window.position() + run.len as u64);
        label
    }

    fn hex(&mut self) -> bool {
        let most = self.longest_run();
        let Some(mut run) = self.gather(most, |text| runs::hex(text, false)) else {
            return self.refuse_run();
        };
        self.note_dump(&run);
        // Decimal groups are no dump. They are a row of small numbers, or if they are wide perhaps one long one.
        if run.digits.len() < LEAST_LABELLED[0] / 2 || run.is_grouped && numbers::is_decimal(&run.digits) {
            let is_long = run.is_grouped && run.digits.len() > MOST_DIGITS_IN_TEXT;
            if is_long && 4 * run.digits.len() > 3 * run.len {
                self.doubt(
                    Level::Unknown,
                    "groups of digits may be one number, and are not checked",
                    Label::default(),
                );
            }
            return is_long && self.pass(&run);
        }
        let bytes = run.bytes();
        if (content::is_encoding(&bytes) || content::starts_with_text(&bytes)) && self.encoded_hex() {
            return true;
        }
        let (label, kind) = (self.label(&run), self.table.kind_at(self.column()));
        if label.kind.is_modulus() && self.window.position() >= self.joined_until {
            run = self.gather(LONGEST_RUN, |text| runs::hex(text, true)).unwrap_or(run);
        }
        let is_named = label.kind.is_modulus() || kind.is_modulus();
        let text = self.window.rest();
        // Such marks after digits leave them a part of something else.
        let is_part =
            !run.is_grouped && matches!(text[run.len..], [b'-' | b'=', ..] | [b'.', b'0'..=b'9' | b'.', ..]);
        if run.digits.len() < if is_named { LEAST_LABELLED[0] } else { MOST_DIGITS_IN_TEXT + 1 } || is_part {
            return false;
        }
        let radix = (runs::hex_prefix(text) > 0 || run.is_grouped).then_some(Radix::Hex);
        let len = run.len;
        let cell = Cell { line: self.line, column: self.column(), digits: run.digits, radix, kind };
        if label.kind.is_modulus() {
            let radix = self
                .limits
                .options
                .radix
                .filter(|&chosen| chosen == Radix::Hex)
                .unwrap_or(cell.likely_radix());
            self.labelled(field(&cell.digits, radix), len);
            return true;
        } else if label.kind == Kind::NoKey || kind == Kind::NoKey || self.is_comment {
            // It is no key.
        } else if self.record.is_in_object() {
            self.doubt(
                Level::Unknown,
                "a long number is not called \"n\" or \"modulus\", and is not checked",
                label,
            );
        } else {
            self.add_cell(cell);
        }
        self.advance(len);
        true
    }

    /// Names a dump whose offsets keep its lines from being joined, once it is as long as a key.
    fn note_dump(&mut self, run: &Run) {
        /// Digits on a line of `xxd`, `od` and `hexdump`.
        const WIDTH: usize = 32;
        if !run.is_grouped || run.digits.len() != WIDTH || self.line == self.dump.1 {
            return;
        }
        self.dump = (
            if self.line == self.dump.1 + 1 && self.dump.1 > 0 { self.dump.0 } else { self.line },
            self.line,
        );
        // `openssl s_client` prints one beside the certificates.
        let is_ticket = || memchr::memmem::find(self.window.behind(), b"session ticket:").is_some();
        let has_offset = self.line_behind().trim_ascii_start().starts_with(b"00");
        if self.line - self.dump.0 == (MOST_DIGITS_IN_TEXT / WIDTH) as u64 && has_offset && !is_ticket() {
            self.doubt(Level::Unknown, "a hex dump with offsets is not read", Label::default());
        }
    }

    fn pass(&mut self, run: &Run) -> bool {
        self.advance(run.len);
        true
    }

    /// Adds a modulus that has a label. In OpenSSL's dump of a private key it is no entry, as that key's PEM is none.
    fn labelled(&mut self, what: What, len: usize) {
        let is_private = self.window.rest()[len..].trim_ascii_start().starts_with(b"publicExponent:");
        let what = match what {
            What::Key(key) if is_private => What::Private(Some(key.modulus)),
            what => what,
        };
        self.take(vec![what], len);
    }

    fn base64(&mut self) -> bool {
        let (most, is_wrapped) = (self.longest_run(), self.window.position() >= self.joined_until);
        let join =
            |text: &[u8]| if is_wrapped { runs::wrapped(text) } else { Run::first(text, Alphabet::Base64) };
        let Some(run) = self.gather(most, join) else { return self.refuse_run() };
        if run.digits.len() < LEAST_LABELLED[1] {
            return false;
        }
        let (label, kind) = (self.label(&run), self.table.kind_at(self.column()));
        let is_named = label.kind.is_modulus() || kind.is_modulus();
        let is_data = run.looks_like_data();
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
        self.pass(&run)
    }

    fn base64_modulus(&mut self, mut run: Run, label: Label) -> bool {
        if label.is_enclosed {
            run = self.gather(LONGEST_RUN, |text| runs::spaced(text, true)).unwrap_or(run);
        }
        let after = &self.window.rest()[run.len..];
        let is_whole = match label.is_enclosed {
            true => symbol(after, runs::gap(after, 0, |_| false).end)
                .is_some_and(|(byte, _)| is_quote(byte) || byte == b'<'),
            false => after.first().is_none_or(|byte| byte.is_ascii_whitespace() || b",;|&})]".contains(byte)),
        };
        let what = match is_whole && run.is_sound() {
            true => What::key(BigUint::from_bytes_be(&run.bytes()), Form::Field, None),
            false => What::problem(Level::Broken, "the base64 of a modulus is cut short or damaged"),
        };
        self.labelled(what, run.len);
        true
    }

    /// Only a run that starts like an encoding may be longer than a number.
    fn longest_run(&self) -> usize {
        /// Digits that show it.
        const HEAD: usize = 128;
        let text = self.window.rest();
        let head = &text[..text.len().min(HEAD)];
        let is_hex = span(&head[runs::hex_prefix(head)..], numbers::is_hex_digit) > HEAD / 2;
        let bytes = Run::first(head, if is_hex { Alphabet::Hex } else { Alphabet::Base64 }).bytes();
        if content::is_encoding(&bytes) || !is_hex && content::starts_with_text(&bytes) {
            LONGEST_OBJECT
        } else {
            LONGEST_RUN
        }
    }

    fn refuse_run(&mut self) -> bool {
        let most = self.longest_run();
        let len = self.window.rest().len().min(most);
        let cause = format!(
            "a run of digits is too long: it has over {} MiB, and a value at most 2^20 bits",
            most >> 20
        );
        self.too_long(cause, len);
        true
    }
}

/// The string that follows a field's name in JSON or YAML.
fn value_of(text: &[u8]) -> Option<String> {
    let text = line::first(text, VIEW / 2);
    let value = text[runs::gap(text, 0, is_quote).end..].strip_prefix(b":")?.trim_ascii_start();
    let exact = serde_json::Deserializer::from_slice(value).into_iter::<String>().next().and_then(Result::ok);
    exact.or_else(|| {
        let value = &value[runs::gap(value, 0, is_quote).end..];
        symbols::name(&value[..span(value, |byte| !is_quote(byte) && !b"\\,}".contains(&byte))])
    })
}

/// Whether numbers, signed or not, are the first bytes of a DER object, as JSON and Java print an array of them.
fn lists_der(text: &[u8]) -> bool {
    /// Bytes of text that hold enough of them, with any indentation.
    const HEAD: usize = VIEW / 2;
    let byte = |word: &[u8]| Some(str::from_utf8(word.trim_ascii()).ok()?.parse::<i16>().ok()? as u8);
    let bytes: Vec<u8> =
        text[..text.len().min(HEAD)].split(|&byte| byte == b',').map_while(byte).take(64).collect();
    content::is_encoding(&bytes)
}
