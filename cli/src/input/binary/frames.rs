//! The net for bytes: whatever follows what could be its length.

use super::tlv::{self, INTEGER, OCTET_STRING};
use crate::input::sieve;
use num_bigint::BigUint;

/// An integer in a pickle, whose lowest byte comes first.
const LONG: u8 = 0x8a;

/// The bytes of the usual moduli: from 512 bits in steps of 256, and from 2048 bits in steps of 512.
fn is_usual(len: usize) -> bool {
    matches!(len, 64..=256) && len.is_multiple_of(32)
        || matches!(len, 320..=512) && len.is_multiple_of(64)
        || matches!(len, 768 | 960 | 1024 | 1920 | 2048)
}

/// The same, or with the zero before it that keeps a signed integer positive.
fn is_usual_field(len: usize) -> bool {
    is_usual(len & !1)
}

/// Where the bytes that a length could stand for start, their count, and whether their lowest may come first.
type Frame = (usize, usize, bool);

/// Each way to read a length here.
fn frames(bytes: &[u8; 8]) -> [Option<Frame>; 4] {
    let [big, little] =
        [u16::from_be_bytes, u16::from_le_bytes].map(|read| usize::from(read([bytes[0], bytes[1]])));
    // With its low byte first, it may be followed by two or six zeros.
    let wide = [8, 4].into_iter().find(|&wide| bytes[2..wide].iter().all(|&byte| byte == 0)).unwrap_or(2);
    // OpenPGP counts bits, and a product may be a bit short.
    let bits = (big % 8 == 0 || big % 8 == 7).then_some(big.div_ceil(8));
    let tagged = match *bytes {
        [INTEGER | OCTET_STRING, 0x81 | 0x82, ..] | [INTEGER, 0x40..=0x7f, ..] => {
            tlv::header(bytes).and_then(|(start, len)| Some((start, len?)))
        }
        // A length of one byte in DER, CBOR, MessagePack or a pickle.
        [0x81 | 0x58 | 0xc4 | b'C' | LONG, len, ..] if is_usual_field(len.into()) => Some((2, len.into())),
        // That of Protocol Buffers, seven bits to a byte.
        [low @ (0x80 | 0x81), high @ 1..=8, ..] => Some((2, usize::from(high) << 7 | usize::from(low & 1))),
        // In decimal, as in the S-expressions of GnuPG's agent.
        [hundreds @ b'1'..=b'5', tens @ b'0'..=b'9', ones @ b'0'..=b'9', b':', ..] => Some((
            4,
            [hundreds, tens, ones].iter().fold(0, |len, digit| 10 * len + usize::from(digit - b'0')),
        )),
        _ => None,
    };
    [
        is_usual_field(big).then_some((2, big, false)),
        bits.filter(|&len| is_usual(len)).map(|len| (2, len, false)),
        is_usual_field(little).then_some((wide, little, wide > 2)),
        tagged.map(|(start, len)| (start, len, bytes[0] == LONG)),
    ]
}

/// Whether a length could start with these two bytes.
pub fn may_start([first, second]: [u8; 2]) -> bool {
    frames(&[first, second, b'0', b':', 0, 0, 0, 0]).iter().any(Option::is_some)
}

/// The candidate that follows a length here.
pub fn read(bytes: &[u8]) -> Option<BigUint> {
    frames(bytes.first_chunk()?).into_iter().flatten().find_map(|(start, len, may_be_reversed)| {
        // A zero may follow the length and not be counted in it.
        let start = start + usize::from(is_usual(len) && bytes.get(start) == Some(&0));
        let field = bytes.get(start..start + len)?;
        let reversed = || sieve::in_field(&Vec::from_iter(field.iter().rev().copied()));
        sieve::in_field(field).or_else(|| may_be_reversed.then(reversed)?)
    })
}
