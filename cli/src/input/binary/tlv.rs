//! The tags, lengths and values of DER, read as leniently as BER. Nothing in a value is checked.

pub const INTEGER: u8 = 0x02;
pub const BIT_STRING: u8 = 0x03;
pub const OCTET_STRING: u8 = 0x04;
pub const OID: u8 = 0x06;
pub const UTC_TIME: u8 = 0x17;
pub const GENERALIZED_TIME: u8 = 0x18;
pub const SEQUENCE: u8 = 0x30;
pub const SET: u8 = 0x31;

/// Values within each other. A certificate in a signature's time stamp has its key at about 16.
pub const DEEPEST: u32 = 32;

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub tag: u8,
    pub value: &'a [u8],
}

impl<'a> Field<'a> {
    pub fn is_constructed(self) -> bool {
        self.tag & 0x20 != 0
    }

    /// The fields that fill its value exactly.
    pub fn fields(self) -> Option<Vec<Field<'a>>> {
        let (mut rest, mut fields) = (self.value, Vec::with_capacity(8));
        while !rest.is_empty() {
            let (field, len) = first(rest)?;
            fields.push(field);
            rest = &rest[len..];
        }
        Some(fields)
    }
}

/// The length of a field's header, and that of its value unless an end mark gives it.
pub fn header(bytes: &[u8]) -> Option<(usize, Option<usize>)> {
    match *bytes.get(1)? {
        len @ ..0x80 => Some((2, Some(len.into()))),
        0x80 => Some((2, None)),
        long @ 0x81..=0x84 => {
            let len = bytes.get(2..2 + usize::from(long - 0x80))?;
            Some((2 + len.len(), Some(big_endian(len))))
        }
        _ => None,
    }
}

/// Of up to four bytes. It stays far enough below the largest `usize` for a header to be added.
pub fn big_endian(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte)).min(usize::MAX / 2)
}

/// The first field, and its whole length.
pub fn first(bytes: &[u8]) -> Option<(Field<'_>, usize)> {
    let (start, len) = header(bytes)?;
    let (end, mark) = match len {
        Some(len) => (start + len, 0),
        None => (end_mark(bytes, start)?, 2),
    };
    Some((Field { tag: bytes[0], value: bytes.get(start..end)? }, end + mark))
}

/// Where the two zeros stand that end a value of indefinite length.
fn end_mark(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut open = 1;
    while open <= DEEPEST {
        let (start, len) = header(bytes.get(at..)?)?;
        match (bytes[at], len) {
            (0, Some(0)) if open == 1 => return Some(at),
            (0, Some(0)) => open -= 1,
            (_, None) => open += 1,
            _ => (),
        }
        at += start + len.unwrap_or(0);
    }
    None
}
