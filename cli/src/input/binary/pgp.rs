//! OpenPGP's packets (RFC 9580): keys and subkeys, named for their first user ID.

use super::tlv::big_endian;
use crate::input::found::{Form, Level, What};
use num_bigint::BigUint;

const SECRET_KEY: u8 = 5;
const PUBLIC_KEY: u8 = 6;
const SECRET_SUBKEY: u8 = 7;
const USER_ID: u8 = 13;
const PUBLIC_SUBKEY: u8 = 14;

/// The other packets of a keyring: signatures, markers, trust, old comments, attributes, padding and GnuPG's comments.
const COMPANY: [u8; 7] = [2, 10, 12, 16, 17, 21, 61];

pub struct Packet {
    tag: u8,
    /// Where its body starts.
    start: usize,
    /// With its header.
    pub len: usize,
}

impl Packet {
    fn is_key(&self) -> bool {
        matches!(self.tag, SECRET_KEY | PUBLIC_KEY | SECRET_SUBKEY | PUBLIC_SUBKEY)
    }
}

/// The header of a keyring's packet, in the old form or the new.
pub fn packet(head: &[u8]) -> Option<Packet> {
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
    let packet = Packet { tag, start, len: start + len };
    (packet.is_key() || tag == USER_ID || COMPANY.contains(&tag)).then_some(packet)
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

#[derive(Default)]
pub struct Keyring {
    /// A primary key, until its user ID comes.
    pub waiting: Option<What>,
    user: Option<String>,
}

impl Keyring {
    /// The packet's length, and the keys that are complete with it.
    pub fn read(&mut self, packet: &Packet, bytes: &[u8]) -> Result<(usize, Vec<What>), &'static str> {
        let body = bytes.get(packet.start..packet.len).ok_or("an OpenPGP packet is cut short")?;
        let mut all = Vec::new();
        if packet.tag == USER_ID && self.user.is_none() {
            self.user = Some(String::from_utf8_lossy(body).into());
            if let Some(What::Key(key)) = &mut self.waiting {
                key.name = self.user.clone();
            }
        } else if packet.is_key() {
            if matches!(packet.tag, PUBLIC_KEY | SECRET_KEY) {
                self.user = None;
            }
            let damaged =
                || What::problem(Level::Damaged, "an OpenPGP key is damaged, or of an unknown version");
            let key = self.key(packet.tag, body).unwrap_or_else(damaged);
            all.extend(self.waiting.replace(key));
        }
        Ok((packet.len, all))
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
            // Elgamal, DSA and the elliptic curves.
            (None, 16..=22 | 25..=28) => What::NotRsa(Vec::new()),
            (None, _) => What::UnknownKind(format!("{algorithm} of OpenPGP"), Vec::new()),
        })
    }
}
