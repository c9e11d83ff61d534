//! The net for bytes: whatever follows what could be its length.

use super::tlv::{self, INTEGER, OCTET_STRING};
use crate::input::sieve;
use num_bigint::BigUint;

/// An integer in a pickle, whose lowest byte comes first.
const LONG: u8 = 0x8a;

/// The bytes of the usual moduli: from 512 bits in steps of 256, and from 2048 bits in steps of 512. One more is the zero
/// that keeps a signed integer positive.
fn is_usual(len: usize) -> bool {
    matches!((len, len % 32, len % 64), (64..=257, 0 | 1, _) | (320..=513, _, 0 | 1))
        || matches!(len & !1, 768 | 960 | 1024 | 1920 | 2048)
}

/// For each way to read a length here: where its bytes start, their count, and whether their lowest may come first.
fn frames(bytes: &[u8; 8]) -> [Option<(usize, usize, bool)>; 4] {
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
        [0x81 | 0x58 | 0xc4 | b'C' | LONG, len, ..] if is_usual(len.into()) => Some((2, len.into())),
        // That of Protocol Buffers, seven bits to a byte.
        [low @ (0x80 | 0x81), high @ 1..=8, ..] => Some((2, usize::from(high) << 7 | usize::from(low & 1))),
        // In decimal, as in the S-expressions of GnuPG's agent.
        [b'1'..=b'5', _, _, b':', ..] => Some(4).zip(String::from_utf8_lossy(&bytes[..3]).parse().ok()),
        _ => None,
    };
    [
        is_usual(big).then_some((2, big, false)),
        bits.filter(|&len| is_usual(len) && len % 2 == 0).map(|len| (2, len, false)),
        is_usual(little).then_some((wide, little, wide > 2)),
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
        let start = start + usize::from(len % 32 == 0 && bytes.get(start) == Some(&0));
        let field = bytes.get(start..start + len)?;
        let reversed = || sieve::in_field(&Vec::from_iter(field.iter().rev().copied()));
        sieve::in_field(field).or_else(|| may_be_reversed.then(reversed)?)
    })
}
