//! Streams within streams: gzip, the chunks of BER, UTF-16, and text with plain line feeds.

use super::binary::{ber_chunk, sealed::is_gzip};
use super::numbers::{is_printable, span};
use super::window::{Window, from_fn};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use std::io::{self, ErrorKind, Read};

/// Bytes that hold a header of gzip or of BER.
const HEADER: usize = 16;

/// The members of gzip that start here, with any zeros after each passed over.
pub fn gzip(window: &mut Window) -> impl Read {
    let mut current = Some(GzDecoder::new(window));
    from_fn(move |buffer| {
        while let Some(member) = &mut current {
            match member.read(buffer) {
                Ok(0) => (),
                // Those of this kind come from the layer around it.
                Err(error) if error.kind() != ErrorKind::Other => {
                    return Err(io::Error::other("the gzip data is cut short or damaged"));
                }
                outcome => return outcome,
            }
            let window = member.get_mut();
            // Zeros that something else follows may be its start.
            while let zeros @ HEADER.. = span(window.ahead(2 * HEADER), |byte| byte == 0) {
                window.advance(zeros - HEADER / 2);
            }
            let zeros = span(window.rest(), |byte| byte == 0);
            let has_more = is_gzip(&window.rest()[zeros..]);
            window.advance(if has_more { zeros } else { 0 });
            current = current.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    })
}

/// The content of the octet strings that start here, into which a signer that streams cuts a message.
pub fn chunks(window: &mut Window) -> impl Read {
    let mut left = 0;
    from_fn(move |buffer| {
        while left == 0 {
            let Some((header, len)) = ber_chunk(window.ahead(HEADER)) else { return Ok(0) };
            window.advance(header);
            left = len;
        }
        let most = left.min(buffer.len());
        window.read(&mut buffer[..most]).inspect(|len| left -= len)
    })
}

/// The byte order of a stream that starts as text in UTF-16: with no control characters, and with ASCII for a good part.
pub fn utf16_order(head: &[u8]) -> Option<&'static Encoding> {
    let is_text = |unit: fn([u8; 2]) -> u16| {
        let mut units =
            head.as_chunks().0.iter().map(|&pair| u8::try_from(unit(pair)).ok().filter(u8::is_ascii));
        let count = units.try_fold(0, |count, ascii| match ascii {
            Some(byte) => is_printable(byte).then_some(count + 1),
            None => Some(count),
        });
        count.is_some_and(|count| 8 * count > head.len())
    };
    let orders = [(UTF_16LE, u16::from_le_bytes as fn(_) -> _), (UTF_16BE, u16::from_be_bytes)];
    memchr::memchr(0, head)?;
    orders.into_iter().find(|&(_, unit)| is_text(unit)).map(|(order, _)| order)
}

pub fn utf16(window: &mut Window, order: &'static Encoding) -> impl Read {
    DecodeReaderBytesBuilder::new().encoding(Some(order)).strip_bom(true).build(window)
}

/// With a line feed for each line end of any kind.
pub fn line_feeds(mut text: impl Read) -> impl Read {
    let mut follows_return = false;
    from_fn(move |buffer| {
        loop {
            let len = text.read(buffer)?;
            let (mut from, mut to) = (0, 0);
            while from < len {
                from += usize::from(std::mem::take(&mut follows_return) && buffer[from] == b'\n');
                let end = memchr::memchr(b'\r', &buffer[from..len]).map(|at| from + at);
                if let Some(end) = end {
                    (buffer[end], follows_return) = (b'\n', true);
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
    })
}
