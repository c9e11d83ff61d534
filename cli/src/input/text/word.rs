//! What a word starts. Each reading is tried in turn, and says whether it has taken the word.

use super::label::Label;
use super::runs::{self, Alphabet, Run};
use super::scanner::{Scanner, VIEW};
use super::symbols::{self, is_base64, is_quote, span, symbol};
use super::{line, ssh};
use crate::input::found::{Level, What};
use crate::input::{content, numbers};

/// The digits of a word that may start a run of base64, though it is cut by a line break or an escape.
const LEAST_WORD: usize = 16;

/// Bytes that are read of a JWK's `kid`.
const LONGEST_VALUE: usize = 512;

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
        if &text[..len] == b"48" && !self.has_binary && lists_der(text) {
            self.has_binary = true;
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
}

/// The string that follows a field's name in JSON or YAML.
fn value_of(text: &[u8]) -> Option<String> {
    let text = line::first(text, LONGEST_VALUE);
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
