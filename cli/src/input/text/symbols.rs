//! Characters with the escapes of JSON, C, URLs, XML and syslog undone.

use crate::input::binary::is_printable;
use crate::input::numbers::{all, from_hex, is_hex};

/// Stands for an escaped line break, which does not count as a line of the file.
pub const BREAK: u8 = 0x0b;

/// Backslashes before one escape, after three rounds of quoting.
const MOST_BACKSLASHES: usize = 8;

const NAMED: [(&[u8], u8); 9] = [
    (b"&quot;", b'"'),
    (b"&nbsp;", b' '),
    (b"&lt;", b'<'),
    (b"&gt;", b'>'),
    (b"<br>", BREAK),
    (b"<br/>", BREAK),
    (b"<br />", BREAK),
    (b"#012", BREAK),
    (b"#015", BREAK),
];

/// The character at `at` and the place after it, or `None` at the end.
#[inline]
pub fn symbol(text: &[u8], at: usize) -> Option<(u8, usize)> {
    let byte = *text.get(at)?;
    let escape = matches!(byte, b'\\' | b'%' | b'&' | b'<' | b'#').then(|| escape(&text[at..])).flatten();
    Some(match escape {
        Some((b'\n' | b'\r', len)) => (BREAK, at + len),
        Some((byte, len)) => (byte, at + len),
        None => (byte, at + 1),
    })
}

fn escape(text: &[u8]) -> Option<(u8, usize)> {
    let hex = |digits: Option<&[u8]>| {
        let value = u8::try_from(from_hex(digits.filter(|digits| is_hex(digits))?)).ok();
        value.filter(|&byte| is_printable(byte))
    };
    match text {
        [b'\\', ..] => {
            let count = text.iter().take(MOST_BACKSLASHES).take_while(|&&byte| byte == b'\\').count();
            let (byte, len) = match text[count..] {
                [b'n' | b'r', ..] => (b'\n', 1),
                [b't', ..] => (b' ', 1),
                [byte @ (b'/' | b'"'), ..] => (byte, 1),
                [b'u', ..] => (hex(text.get(count + 1..count + 5))?, 5),
                [b'0', b'1', b'2' | b'5', ..] => (b'\n', 3),
                _ => return None,
            };
            Some((byte, count + len))
        }
        [b'%', b'2', b'5', ..] if hex(text.get(3..5)).is_some() => Some((hex(text.get(3..5))?, 5)),
        [b'%', ..] => Some((hex(text.get(1..3))?, 3)),
        [b'&', b'#', rest @ ..] => {
            let digits = &rest[..rest.iter().take(6).position(|&byte| byte == b';')?];
            let byte = match digits {
                [b'x' | b'X', digits @ ..] => hex(Some(digits))?,
                _ => str::from_utf8(digits).ok()?.parse().ok()?,
            };
            Some((byte, digits.len() + 3))
        }
        _ => NAMED.iter().find(|(name, _)| text.starts_with(name)).map(|&(name, byte)| (byte, name.len())),
    }
}

/// Of either alphabet: the usual one, and that for URLs.
#[inline]
pub fn is_base64(byte: u8) -> bool {
    is_plain_base64(byte) | (byte == b'-') | (byte == b'_')
}

#[inline]
pub fn is_plain_base64(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'/') <= 10) | (byte == b'+')
}

pub fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`')
}

/// The count of bytes at the start that pass. Whole blocks of them are tested at once.
#[inline]
pub fn span(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    const BLOCK: usize = 16;
    let blocks = text.as_chunks::<BLOCK>().0.iter();
    let whole = BLOCK * blocks.take_while(|block| all(*block, &test)).count();
    whole + text[whole..].iter().take_while(|&&byte| test(byte)).count()
}

/// Without the spaces around it. Files that were joined may have a byte-order mark on any line, or zeros after it.
pub fn trimmed(line: &[u8]) -> &[u8] {
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0');
    let line = line.trim_ascii();
    if line
        .first()
        .zip(line.last())
        .is_none_or(|(first, last)| first.is_ascii_graphic() && last.is_ascii_graphic())
    {
        return line;
    }
    let mut chunks = line.utf8_chunks();
    let first = chunks.next().map_or("", |chunk| chunk.valid());
    let line = &line[first.len() - first.trim_start_matches(is_space).len()..];
    let last = line
        .utf8_chunks()
        .last()
        .filter(|chunk| chunk.invalid().is_empty())
        .map_or("", |chunk| chunk.valid());
    &line[..line.len() - (last.len() - last.trim_end_matches(is_space).len())]
}

/// Some bytes as an entry's name, unless they are blank.
pub fn name(bytes: &[u8]) -> Option<String> {
    Some(trimmed(bytes)).filter(|name| !name.is_empty()).map(|name| String::from_utf8_lossy(name).into())
}
