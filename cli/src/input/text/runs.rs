//! Runs of base64 and hex, joined from the pieces that line breaks, spaces and quotes have cut them into.

use super::block;
use super::symbols::{BREAK, is_base64, is_plain_base64, is_quote, span, symbol};
use crate::input::binary::announced_der;
use crate::input::limits::LONGEST_OBJECT;
use crate::input::numbers::{self, MOST_DIGITS_IN_TEXT};
use base64::engine::{DecodePaddingMode, Engine, GeneralPurpose, GeneralPurposeConfig};
use std::ops::RangeInclusive;

/// Bytes between two pieces, with any indentation.
pub const LONGEST_GAP: usize = 256;

/// The widths to which base64 is wrapped.
const WIDTHS: RangeInclusive<usize> = 16..=128;

/// Base64 digits, a little under those of 512 bits.
pub const LONG_BASE64: usize = 80;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

#[derive(Clone, Copy, PartialEq)]
pub enum Alphabet {
    Base64,
    Hex,
}

pub struct Run {
    pub alphabet: Alphabet,
    /// Those of base64 for URLs have become the usual ones.
    pub digits: Vec<u8>,
    pub padding: usize,
    /// Of the text that it takes.
    pub len: usize,
    /// Whether it is hex in short groups, as in a dump.
    pub is_grouped: bool,
}

impl Run {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, digits: Vec::new(), padding: 0, len: 0, is_grouped: false }
    }

    /// The one piece that `text` starts with.
    pub fn first(text: &[u8], alphabet: Alphabet) -> Self {
        let mut run = Self::new(alphabet);
        run.push(text, 0);
        run
    }

    /// Takes the piece at `at`, and returns the count of its digits.
    pub fn push(&mut self, text: &[u8], at: usize) -> usize {
        let before = self.digits.len();
        match self.alphabet {
            Alphabet::Base64 => self.push_base64(text, at),
            Alphabet::Hex => self.push_hex(text, at),
        }
        self.digits.len() - before
    }

    fn push_base64(&mut self, text: &[u8], mut at: usize) {
        loop {
            let plain = span(&text[at..], is_plain_base64);
            self.digits.extend(&text[at..at + plain]);
            at += plain;
            let Some((digit, next)) = symbol(text, at).filter(|&(digit, _)| is_base64(digit)) else { break };
            match digit {
                b'-' if block::Marker::at(&text[at..]).is_some() => break,
                b'-' => self.digits.push(b'+'),
                b'_' => self.digits.push(b'/'),
                digit => self.digits.push(digit),
            }
            at = next;
        }
        while let Some((b'=', next)) = symbol(text, at).filter(|_| self.padding < 2) {
            (self.padding, at) = (self.padding + 1, next);
        }
        self.len = at;
    }

    fn push_hex(&mut self, text: &[u8], at: usize) {
        let start = at + hex_prefix(&text[at..]);
        let end = start + span(&text[start..], numbers::is_hex_digit);
        // Python and JavaScript mark long integers with a letter.
        let after = end
            + usize::from(end - start > MOST_DIGITS_IN_TEXT && matches!(text.get(end), Some(b'L' | b'n')));
        if end > start && !text.get(after).is_some_and(|&next| is_plain_base64(next) || next == b'_') {
            self.digits.extend(&text[start..end]);
            self.len = after;
        }
    }

    /// Takes the piece at `at` only if `fits` agrees, given the run with it and the count of its digits.
    fn try_push(&mut self, text: &[u8], at: usize, fits: impl FnOnce(&Self, usize) -> bool) -> Option<usize> {
        let before = (self.digits.len(), self.padding, self.len);
        // A piece that is far too long need not be read to its end.
        let count = self.push(&text[..text.len().min(at + 2 * LONGEST_GAP)], at);
        if count > 0 && fits(self, count) {
            return Some(count);
        }
        self.digits.truncate(before.0);
        (_, self.padding, self.len) = before;
        None
    }

    /// Whether the count of digits and the padding fit whole bytes.
    pub fn is_sound(&self) -> bool {
        let missing = self.digits.len().wrapping_neg() % 4;
        missing < 3 && self.padding <= missing
    }

    /// Digits that make no whole byte are left out.
    pub fn bytes(&self) -> Vec<u8> {
        let len = self.digits.len();
        match self.alphabet {
            Alphabet::Base64 => {
                BASE64.decode(&self.digits[..len - usize::from(len % 4 == 1)]).unwrap_or_default()
            }
            Alphabet::Hex => numbers::hex_bytes(&self.digits),
        }
    }

    /// Whether some long stretch of base64 is mixed like random digits, and not like a path or a name. Or it is nearly
    /// all hex, as a number with a slip in it.
    pub fn looks_like_data(&self) -> bool {
        let class =
            |digit: &u8| [digit.is_ascii_uppercase(), digit.is_ascii_lowercase(), digit.is_ascii_digit()];
        let is_mixed = |part: &[u8]| {
            // Of random digits, 41% are capitals, as many are small, and 65% differ in class from the one before.
            let changes = part.windows(2).filter(|pair| class(&pair[0]) != class(&pair[1])).count();
            let cases = [0, 1].map(|case| part.iter().filter(|digit| class(digit)[case]).count());
            // Of those of base32, 30% differ.
            let is_base32 = part.iter().all(|digit| matches!(digit, b'A'..=b'Z' | b'2'..=b'7'));
            5 * changes >= 2 * part.len() && cases.iter().all(|&count| 6 * count >= part.len())
                || is_base32 && 5 * changes >= part.len()
        };
        self.digits.chunks_exact(LONG_BASE64).any(is_mixed)
            || self.digits.len() > MOST_DIGITS_IN_TEXT && self.is_nearly_hex()
    }

    pub fn is_nearly_hex(&self) -> bool {
        10 * self.digits.iter().filter(|digit| digit.is_ascii_hexdigit()).count() > 9 * self.digits.len()
    }
}

/// The length of `0x` or `\x`, whose backslash may have been passed.
pub fn hex_prefix(text: &[u8]) -> usize {
    match text {
        [b'0' | b'\\', b'x' | b'X', ..] => 2,
        [b'x', ..] => 1,
        _ => 0,
    }
}

/// What stands between two pieces.
pub struct Gap {
    pub end: usize,
    /// Line breaks of the file, and escaped ones.
    lines: usize,
    breaks: usize,
    has_backslash: bool,
}

/// The gap at `at`, of spaces, line breaks and what `also` allows. A plus between quotes joins strings, and belongs to it.
pub fn gap(text: &[u8], at: usize, also: impl Fn(u8) -> bool) -> Gap {
    let mut gap = Gap { end: at, lines: 0, breaks: 0, has_backslash: false };
    while let Some((byte, next)) = symbol(text, gap.end).filter(|_| gap.end < at + LONGEST_GAP) {
        let is_alone =
            |len: usize| gap.end > at && !text.get(gap.end + len).is_some_and(|&byte| is_base64(byte));
        let is_joint = byte == b'+' && is_alone(1) && text[at..gap.end].contains(&b'"');
        match byte {
            b'\n' => gap.lines += 1,
            BREAK => gap.breaks += 1,
            b'\\' if text.get(next) != Some(&b'x') => gap.has_backslash = true,
            b' ' | b'\t' | 0x80.. => (),
            _ if is_joint || also(byte) => (),
            _ => break,
        }
        gap.end = next;
    }
    gap
}

/// The DER object that seems to start here, over any gaps, and whether it ends just where a piece does.
pub fn der(text: &[u8], alphabet: Alphabet) -> (Run, bool) {
    /// Digits that hold two headers.
    const HEAD: usize = 20;
    let mut run = Run::first(text, alphabet);
    let extend = |run: &mut Run, wanted: usize| {
        while run.digits.len() < wanted && run.padding == 0 {
            let is_mark = |byte: u8| {
                byte.is_ascii_punctuation()
                    && byte != b'\\'
                    && (alphabet == Alphabet::Hex || !is_base64(byte))
            };
            if run.push(text, gap(text, run.len, is_mark).end) == 0 {
                break;
            }
        }
    };
    extend(&mut run, if alphabet == Alphabet::Hex { HEAD } else { HEAD / 2 + 2 });
    let head = Run { digits: run.digits[..run.digits.len().min(HEAD)].into(), ..Run::new(alphabet) };
    let Some(len) = announced_der(&head.bytes()).filter(|&len| len < LONGEST_OBJECT) else {
        return (run, false);
    };
    let wanted = if alphabet == Alphabet::Hex { 2 * len } else { (4 * len).div_ceil(3) };
    extend(&mut run, wanted);
    let is_whole = run.digits.len() == wanted;
    (run, is_whole)
}

/// Base64 on lines of one width, of which the first and the last may be shorter.
pub fn wrapped(text: &[u8]) -> Run {
    let mut run = Run::first(text, Alphabet::Base64);
    let (first, mut width, mut is_spaced) = (run.digits.len(), None, false);
    let is_mixed =
        run.digits.iter().any(u8::is_ascii_uppercase) && run.digits.iter().any(u8::is_ascii_lowercase);
    while run.padding == 0 && is_mixed && first <= *WIDTHS.end() {
        let gap = gap(text, run.len, |byte| is_quote(byte) || matches!(byte, b'>' | b'#' | b'*'));
        let fits = |run: &Run, count: usize| {
            let next = symbol(text, run.len).map_or(b'\n', |(next, _)| next);
            let is_last = matches!(next, b'\n' | BREAK | b'<') || is_quote(next);
            let is_free = is_last || next == b'\\' || run.digits.len().is_multiple_of(4) || run.padding > 0;
            let most = width.unwrap_or(if is_last || count == first { *WIDTHS.end() } else { first });
            count <= most
                && is_free
                && !matches!(next, b':' | b'.' | b'@')
                && (run.padding == 0 || !is_base64(next))
        };
        // Spaces cut it too, as in DNS, once they have stood between two pieces of one width.
        let is_cut = gap.lines + gap.breaks > 0
            || text[run.len..gap.end] == *b" "
                && first >= *WIDTHS.start()
                && (is_spaced || span(&text[gap.end..], is_base64) == first);
        if gap.lines > 1 || !is_cut {
            break;
        }
        is_spaced = gap.lines + gap.breaks == 0;
        let Some(count) = run.try_push(text, gap.end, fits) else { break };
        if count < *width.get_or_insert(count.max(first).max(*WIDTHS.start())) {
            break;
        }
    }
    run
}

/// Base64 with any spaces in it, as between quotes, tags or brackets.
pub fn spaced(text: &[u8], crosses_lines: bool) -> Run {
    let mut run = Run::first(text, Alphabet::Base64);
    while run.padding == 0 {
        let gap = gap(text, run.len, |_| false);
        let before = run.len;
        if gap.lines > 0 && !crosses_lines || gap.end == before {
            break;
        } else if run.push(text, gap.end) == 0 && run.padding == 0 {
            run.len = before;
            break;
        }
    }
    run
}

/// Hex in one piece, or in groups of one width as in a dump. Longer pieces are joined only where a line ends in a
/// backslash, or if the caller knows that it `is_wrapped`.
pub fn hex(text: &[u8], is_wrapped: bool) -> Run {
    let mut run = Run::first(text, Alphabet::Hex);
    let width = run.digits.len();
    let (is_grouped, mut line_start, mut line_width) = (matches!(width, 2 | 4 | 5 | 8 | 10 | 16), 0, None);
    while is_grouped || (*WIDTHS.start()..=MOST_DIGITS_IN_TEXT).contains(&width) {
        let gap = gap(text, run.len, |byte| is_grouped && matches!(byte, b':' | b'-' | b','));
        let on_line = run.digits.len() - line_start;
        if gap.lines + gap.breaks > 0 {
            let is_full = on_line <= *WIDTHS.end() && on_line >= *line_width.get_or_insert(on_line);
            if gap.lines > 1
                || !is_full
                || !(is_grouped && on_line > width || is_wrapped || gap.has_backslash)
            {
                break;
            }
            line_start = run.digits.len();
        } else if !is_grouped {
            break;
        }
        let fits = |run: &Run, count: usize| {
            count == width
                || count < width
                    && (count.is_multiple_of(2) || !is_grouped)
                    && text.get(run.len) != Some(&b':')
        };
        let count = run.try_push(text, gap.end, fits);
        run.is_grouped |= is_grouped && count.is_some();
        if count != Some(width) {
            break;
        }
    }
    run
}
