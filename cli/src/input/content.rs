//! What some bytes are, be they a file or a decoded run: gzip, another archive, binary objects or text.

use super::found::{Found, Level, Out, What};
use super::limits::Limits;
use super::numbers::MOST_DIGITS_IN_TEXT;
use super::window::Window;
use super::{binary, text};
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, ErrorKind, Read};

/// Bytes that tell binary from text.
const HEAD: usize = 4096;

/// Formats that may hide keys, by how they start.
const PACKED: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip archive"),
    (b"\xfd7zXZ\0", "xz data"),
    (b"\x28\xb5\x2f\xfd", "Zstandard data"),
    (b"BZh91AY&SY", "bzip2 data"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive"),
    (b"\x04\x22\x4d\x18", "LZ4 data"),
    (b"PAR1\x15", "a Parquet table"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
];

pub fn read(window: &mut Window, limits: &Limits, out: Out) {
    let head = window.ahead(HEAD);
    let head = &head[..head.len().min(HEAD)];
    if is_gzip(head) {
        let mut unpacked = Window::new(limits.unpacked(Members(Some(GzDecoder::new(window)))));
        if let Err(cause) = limits.nested(|| read(&mut unpacked, limits, out)) {
            out(Found { line: 1, what: What::problem(Level::Damaged, cause) });
        }
    } else if let Some(name) = packing(head) {
        let cause = format!("it is {name}, which must be converted or unpacked first");
        out(Found { line: 1, what: What::problem(Level::Unknown, cause) });
    } else if binary::starts_object(head) || !text::may_be_text(head) {
        binary::read(window, limits, &mut |what| out(Found { line: 1, what }));
    } else {
        text::read(window, limits, out);
    }
}

/// The keys and problems in a decoded run or block. It is empty if that holds nothing like a key.
pub fn unpack(bytes: Vec<u8>, limits: &Limits) -> Vec<What> {
    let mut all = Vec::new();
    let mut keep = |found: Found| match found.what {
        What::Number(number) if number.digits.len() > MOST_DIGITS_IN_TEXT => {
            all.push(What::problem(Level::Unknown, "a long number stands within encoded or binary data"));
        }
        What::Number(_) | What::Text(_) | What::Block { .. } => (),
        what => all.push(what),
    };
    if let Err(cause) = limits.nested(|| read(&mut Window::over(bytes), limits, &mut keep)) {
        all.push(What::problem(Level::Broken, cause));
    }
    all
}

/// Whether bytes are a binary encoding of something, as a modulus would seem to be once in 2^30 times at most.
pub fn is_encoding(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1f, 0x8b, 8, 0 | 8, ..]) || binary::is_encoding(bytes)
}

/// Whether bytes start with text, which may be an encoding and may be a very regular number.
pub fn starts_with_text(bytes: &[u8]) -> bool {
    /// Random bytes are text for so long once in 2^33 times.
    const LEN: usize = 24;
    bytes.get(..LEN).is_some_and(|head| head.iter().all(|&byte| binary::is_printable(byte)))
}

fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(b"\x1f\x8b\x08")
}

fn packing(head: &[u8]) -> Option<&'static str> {
    // The fourth byte of bzip2 is its level.
    let is_bzip2 = head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY");
    let starts = |magic: &[u8]| head.starts_with(magic) || is_bzip2 && magic.starts_with(b"BZh");
    PACKED.iter().find(|(magic, _)| starts(magic)).map(|&(_, name)| name)
}

/// The members of a gzip file in a row, with any zeros after each passed over.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            match member.read(buffer) {
                Ok(0) if !buffer.is_empty() => (),
                // Those of this kind come from the layer around it.
                Err(error) if error.kind() != ErrorKind::Other => {
                    return Err(io::Error::other("the gzip data is cut short or damaged"));
                }
                outcome => return outcome,
            }
            while member.get_mut().fill_buf()?.first() == Some(&0) {
                member.get_mut().consume(1);
            }
            let has_more = !member.get_mut().fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
