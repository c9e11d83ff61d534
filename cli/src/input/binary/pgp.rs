//! OpenPGP's packets (RFC 9580): keys and subkeys, named for their first user ID.

use super::object::Object;
use super::tlv::big_endian;
use crate::input::found::{Form, What};
use num_bigint::BigUint;

const SIGNATURE: u8 = 2;
const SECRET_KEY: u8 = 5;
const PUBLIC_KEY: u8 = 6;
const SECRET_SUBKEY: u8 = 7;
const USER_ID: u8 = 13;
const PUBLIC_SUBKEY: u8 = 14;

/// Bytes of a user ID that are kept, since each subkey gets a copy.
const LONGEST_NAME: usize = 2048;

/// Signatures on a key itself, with their marks of trust.
const MOST_BEFORE_USER: usize = 256;

struct Packet {
    tag: u8,
    /// Where its body starts.
    start: usize,
    /// With its header.
    len: usize,
}

impl Packet {
    fn is_key(&self) -> bool {
        matches!(self.tag, SECRET_KEY | PUBLIC_KEY | SECRET_SUBKEY | PUBLIC_SUBKEY)
    }
}

/// The header of a packet, in the old form or the new.
fn packet(head: &[u8]) -> Option<Packet> {
    let (tag, start, len) = match *head {
        [first @ 0x80..0xc0, ..] if first & 3 < 3 => {
            let start = 1 + (1 << (first & 3));
            (first >> 2 & 0xf, start, big_endian(head.get(1..start)?))
        }
        [first @ 0xc0..=0xff, len @ 0..192, ..] => (first & 0x3f, 2, len.into()),
        [first @ 0xc0..=0xff, high @ 192..224, low, ..] => {
            (first & 0x3f, 3, big_endian(&[high - 192, low]) + 192)
        }
        [first @ 0xc0..=0xff, 255, ..] => (first & 0x3f, 6, big_endian(head.get(2..6)?)),
        _ => return None,
    };
    Some(Packet { tag, start, len: start + len })
}

/// A key's algorithm, and what follows it. Versions 2 and 3 have an expiry, and 5 and 6 the length of the rest.
fn material(body: &[u8]) -> Option<(u8, &[u8])> {
    let (algorithm, start) = match body.first()? {
        2 | 3 => (7, 8),
        4 => (5, 6),
        5 | 6 => (5, 10),
        _ => return None,
    };
    Some((*body.get(algorithm)?, body.get(start..)?))
}

pub fn may_start(first: u8) -> bool {
    packet(&[first, 0, 0, 0, 0]).is_some_and(|packet| packet.is_key() || packet.tag == SIGNATURE)
}

/// Whether it is an RSA signature, which the net need not look at: two lists, a check, and a number that ends it.
fn is_signature(body: &[u8]) -> Option<bool> {
    let [4, _, 1, _, rest @ ..] = body else { return None };
    let after_list = |list: usize| Some(list + 2 + big_endian(rest.get(list..list + 2)?));
    let number = after_list(after_list(0)?)? + 2;
    Some(number + 2 + big_endian(rest.get(number..number + 2)?).div_ceil(8) == rest.len())
}

/// Whether a key starts here whose first field fits its algorithm and the packet's length.
pub fn starts_key(head: &[u8]) -> bool {
    let Some(packet) = packet(head).filter(Packet::is_key) else { return false };
    let Some((algorithm, rest @ &[high, low, top, ..])) = material(&head[packet.start..]) else {
        return false;
    };
    let (bits, left) = (big_endian(&[high, low]), packet.len.saturating_sub(head.len() - rest.len()));
    let is_integer = bits >= 256 && usize::from(top) >> ((bits - 1) % 8) == 1 && bits / 8 < left;
    match algorithm {
        // In a public key only a short exponent follows.
        1..=3 if matches!(packet.tag, PUBLIC_KEY | PUBLIC_SUBKEY) => is_integer && left - bits / 8 < 16,
        1..=3 | 16 | 17 | 20 => is_integer && bits.is_multiple_of(128) && bits <= 1 << 14 && left < bits,
        // A curve's OID, under 1.2 or 1.3.
        18 | 19 | 22 => matches!((high, low), (3..=10, 0x2a | 0x2b)) && left < 512,
        // The length that versions 5 and 6 give is that of a curve's point.
        25..=28 => matches!(head[packet.start..], [5 | 6, _, _, _, _, _, 0, 0, 0, 32..=57, ..]),
        _ => false,
    }
}

/// Whether a message starts here that is encrypted to a key or a password, or is compressed.
pub fn starts_message(head: &[u8]) -> bool {
    matches!(
        head,
        [0x84 | 0xc1, _, 3 | 6, ..]
            | [0x85 | 0xc1, _, _, 3 | 6, ..]
            | [0x8c | 0xc3, _, 4..=6, ..]
            | [0xa3, 1..=3, ..]
    )
}

#[derive(Default)]
pub struct Keyring {
    has_key: bool,
    /// That of the last primary key.
    user: Option<String>,
}

impl Keyring {
    /// The length of the packet that starts here, if that is a key or follows one. Padding of ones is no packet.
    pub fn announced(&mut self, bytes: &[u8]) -> Option<usize> {
        self.has_key |= starts_key(bytes);
        packet(bytes).filter(|packet| self.has_key && packet.tag < 0x3f).map(|packet| packet.len)
    }

    /// Reads a key or passes a signature. Where a packet `is_due` behind a key, its header is sign enough.
    pub fn read(&mut self, bytes: &[u8], is_due: bool) -> Option<Object> {
        let packet = packet(bytes)?;
        let body = bytes.get(packet.start..packet.len);
        if packet.tag == SIGNATURE {
            return is_signature(body?)?.then_some(Object { len: packet.len, what: None });
        } else if !(packet.is_key() && (is_due && self.has_key || starts_key(bytes))) {
            return None;
        } else if matches!(packet.tag, PUBLIC_KEY | SECRET_KEY) {
            self.user = bytes.get(packet.len..).and_then(first_user);
        }
        let key = body.and_then(|body| self.key(packet.tag, body)).map(|key| (packet.len, key));
        Some(Object::of(key.ok_or("an OpenPGP key is cut short, damaged, or of an unknown version")))
    }

    fn key(&self, tag: u8, body: &[u8]) -> Option<What> {
        let (algorithm, mut rest) = material(body)?;
        let mut integer = || {
            let bits = big_endian(rest.split_off(..2)?);
            rest.split_off(..bits.div_ceil(8))
        };
        let modulus = match algorithm {
            1..=3 => Some(BigUint::from_bytes_be(integer().zip(integer())?.0)),
            _ => None,
        };
        Some(match (modulus, algorithm) {
            (modulus, _) if matches!(tag, SECRET_KEY | SECRET_SUBKEY) => What::Private(modulus),
            (Some(modulus), _) => What::key(modulus, Form::OpenPgp, self.user.clone()),
            (None, _) => What::NotRsa(Vec::new()),
        })
    }
}

/// Among the packets before the next key.
fn first_user(mut rest: &[u8]) -> Option<String> {
    for _ in 0..MOST_BEFORE_USER {
        let packet = packet(rest).filter(|packet| !packet.is_key())?;
        let body = &rest.split_off(..packet.len)?[packet.start..];
        if packet.tag == USER_ID {
            return Some(String::from_utf8_lossy(&body[..body.len().min(LONGEST_NAME)]).into());
        }
    }
    None
}
