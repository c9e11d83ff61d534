//! Lines of text in bounded memory, whatever their encoding and their line ends.

use super::Fault;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Read};

/// Three times the decimal digits of the longest value.
const LONGEST: usize = 1 << 20;

pub struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    /// Of the last line, from 1.
    pub number: u64,
    /// Whether that ended in a carriage return, which a line feed may complete.
    follows_return: bool,
}

impl<'a> Lines<'a> {
    /// `start` is a copy of the first bytes. Without a byte-order mark, a zero in the first two shows UTF-16.
    pub fn new(start: &[u8], file: impl Read + 'a) -> Self {
        let encoding = match start {
            [1..0x80, 0, ..] => Some(UTF_16LE),
            [0, 1..0x80, ..] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new().encoding(encoding).build(file);
        Self {
            reader: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            number: 0,
            follows_return: false,
        }
    }

    /// The next line, without the spaces around it. Files that were joined may have a byte-order mark on any line.
    pub fn next(&mut self) -> Result<Option<String>, Fault> {
        self.number += 1;
        let mut line = Vec::new();
        loop {
            let bytes = self.reader.fill_buf().map_err(|error| Fault::new(self.number, error))?;
            if bytes.is_empty() && line.is_empty() {
                return Ok(None);
            }
            let skipped = usize::from(std::mem::take(&mut self.follows_return) && bytes.starts_with(b"\n"));
            let len = bytes[skipped..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r' | 0)).count();
            let (end, is_last) = (bytes.get(skipped + len).copied(), bytes.is_empty());
            line.extend(&bytes[skipped..][..len]);
            self.reader.consume(skipped + len + usize::from(end.is_some()));
            if line.len() > LONGEST {
                return Err(Fault::new(
                    self.number,
                    "the line is too long: it has over 1 MiB, and a value at most 2^20 bits",
                ));
            } else if end == Some(0) {
                return Err(Fault::new(
                    self.number,
                    "a zero byte: this is neither text nor a DER certificate or key",
                ));
            } else if end.is_some() || is_last {
                self.follows_return = end == Some(b'\r');
                return Ok(Some(
                    String::from_utf8_lossy(&line)
                        .trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
                        .into(),
                ));
            }
        }
    }
}
