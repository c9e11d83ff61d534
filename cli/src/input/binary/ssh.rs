//! SSH's keys and certificates (RFC 4253): fields that each follow their length, the first of them a name.

use super::object::Object;
use super::{der, tlv};
use crate::input::found::{Form, What};

/// How the names of keys start.
const FAMILIES: [&str; 6] = ["ssh-", "ecdsa-sha2-", "sk-", "rsa-sha2-", "rsa2048-", "x509v3-"];

const PRIVATE: &[u8] = b"openssh-key-v1\0";

/// Bytes that give a field's length.
const LENGTH: usize = 4;

pub fn is_name(word: &[u8]) -> bool {
    FAMILIES.iter().any(|family| word.starts_with(family.as_bytes()))
}

pub fn starts(head: &[u8]) -> bool {
    matches!(head, [0, 0, 0, 1..=0x40, name @ ..] if is_name(name)) || head.starts_with(PRIVATE)
}

fn field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = tlv::big_endian(rest.split_off(..LENGTH)?);
    rest.split_off(..len)
}

/// The length of the plain RSA key that starts here.
pub fn announced(head: &[u8]) -> Option<usize> {
    let mut rest = head;
    field(&mut rest).filter(|name| *name == b"ssh-rsa").and(field(&mut rest))?;
    Some(head.len() - rest.len() + LENGTH + tlv::big_endian(rest.get(..LENGTH)?))
}

/// Reads what [`starts`] here, unless it is a signature or a mere name.
pub fn read(bytes: &[u8], is_due: bool) -> Option<Object> {
    let outcome = if bytes.starts_with(PRIVATE) { private(bytes) } else { public(bytes) };
    let is_sound = |(_, what): &(usize, What)| match what {
        What::Key(key) => key.modulus.bit(0) && key.modulus.bits() > u128::BITS.into(),
        _ => true,
    };
    match is_due {
        true => Some(Object::of(outcome.ok_or("the OpenSSH key is cut short"))),
        false => outcome.filter(is_sound).map(|(len, what)| Object::new(len, what)),
    }
}

/// The length of a key or a certificate, and what it is.
fn public(bytes: &[u8]) -> Option<(usize, What)> {
    let mut rest = bytes;
    let name = String::from_utf8_lossy(field(&mut rest)?);
    let is_certificate = name.contains("-cert-v0");
    let what = if name.starts_with("x509v3-") {
        // Its certificates are found as any others.
        What::Keyless
    } else if name.starts_with("ssh-rsa") || name.starts_with("rsa") {
        // The nonce, which follows the key in certificates of version 0.
        if is_certificate && !name.contains("-cert-v00") {
            field(&mut rest)?;
        }
        let (exponent, modulus) = field(&mut rest).zip(field(&mut rest))?;
        What::key(der::modulus_of([modulus, exponent]), Form::Ssh, None)
    } else {
        What::NotRsa(Vec::new())
    };
    Some((bytes.len() - rest.len(), what))
}

pub fn is_certificate(bytes: &[u8]) -> bool {
    field(&mut &bytes[..]).is_some_and(|name| name.windows(b"-cert-".len()).any(|part| part == b"-cert-"))
}

/// The public half is in the clear, after the cipher, the way to its key, and a count.
fn private(bytes: &[u8]) -> Option<(usize, What)> {
    let mut rest = &bytes[PRIVATE.len()..];
    (0..3).try_for_each(|_| field(&mut rest).map(drop))?;
    rest.split_off(..LENGTH)?;
    let modulus = match public(field(&mut rest)?)?.1 {
        What::Key(key) => Some(key.modulus),
        _ => None,
    };
    field(&mut rest)?;
    Some((bytes.len() - rest.len(), What::Private(modulus)))
}
