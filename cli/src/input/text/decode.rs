//! Text in UTF-8 with plain line feeds, whatever its encoding and its line ends were.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};

/// Without a byte-order mark, zeros beside the first characters show UTF-16.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..0x80, 0] | [1..0x80, 0, 1..=0xff, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80] | [0, 1..0x80, 0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Whether a file that starts so is text, which has no zeros but as padding.
pub fn may_be_text(head: &[u8]) -> bool {
    let padding = head.iter().rev().take_while(|&&byte| byte == 0).count();
    utf16(head).is_some() || padding < head.len().max(1) && !head[..head.len() - padding].contains(&0)
}

/// `head` is a copy of the first bytes.
pub fn decoded<R: Read>(head: &[u8], file: R) -> impl Read + use<R> {
    let mut builder = DecodeReaderBytesBuilder::new();
    LineFeeds { text: builder.encoding(utf16(head)).strip_bom(true).build(file), follows_return: false }
}

struct LineFeeds<R> {
    text: R,
    /// Whether the last byte was a carriage return, which a line feed may complete.
    follows_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.text.read(buffer)?;
            let (mut from, mut to) = (0, 0);
            while from < len {
                from += usize::from(std::mem::take(&mut self.follows_return) && buffer[from] == b'\n');
                let end = memchr::memchr(b'\r', &buffer[from..len]).map(|at| from + at);
                if let Some(end) = end {
                    (buffer[end], self.follows_return) = (b'\n', true);
                }
                let end = end.map_or(len, |end| end + 1);
                if from != to {
                    buffer.copy_within(from..end, to);
                }
                (from, to) = (end, to + end - from);
            }
            if to > 0 || len == 0 {
                return Ok(to);
            }
        }
    }
}
