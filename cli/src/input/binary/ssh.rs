//! SSH's public keys and certificates (RFC 4253): fields that each follow their length, the first of them a name.

use super::{der, tlv};
use crate::input::found::{Form, What};
use crate::input::limits::LONGEST_RUN;

pub const LONGEST: usize = LONGEST_RUN;

/// How the names of keys start.
const FAMILIES: [&str; 6] = ["ssh-", "ecdsa-sha2-", "sk-", "rsa-sha2-", "rsa2048-", "x509v3-"];

const CUT_SHORT: &str = "the OpenSSH key is cut short";

const CERTIFICATE: &str = "-cert-v0";

pub fn is_name(word: &[u8]) -> bool {
    FAMILIES.iter().any(|family| word.starts_with(family.as_bytes()))
}

pub fn starts(head: &[u8]) -> bool {
    matches!(head, [0, 0, 0, 1..=0x40, name @ ..] if is_name(name))
}

/// The length of the key that [`starts`] here, and what it is. A certificate takes all the bytes.
pub fn read(bytes: &[u8]) -> Result<(usize, Vec<What>), &'static str> {
    let mut rest = bytes;
    let mut field = || {
        let len = tlv::big_endian(rest.split_off(..4)?);
        rest.split_off(..len)
    };
    let name = String::from_utf8_lossy(field().ok_or(CUT_SHORT)?);
    let is_certificate = name.contains(CERTIFICATE);
    if name.starts_with("x509v3-") {
        // A count and a length come before the certificate, which is found as any other.
        return Ok((bytes.len() - rest.len() + 8.min(rest.len()), Vec::new()));
    } else if !name.starts_with("ssh-rsa") && !name.starts_with("rsa") {
        let is_known = ["dss", "ed25519", "ed448", "ecdsa", "xmss"].iter().any(|kind| name.contains(kind));
        let name = name.escape_debug().to_string();
        let what = if is_known { What::NotRsa(Vec::new()) } else { What::UnknownKind(name, Vec::new()) };
        return Ok((if is_certificate { bytes.len() } else { other_len(bytes) }, vec![what]));
    }
    // The nonce, which follows the key in certificates of version 0.
    if is_certificate && !name.contains("-cert-v00") {
        field().ok_or(CUT_SHORT)?;
    }
    let (exponent, modulus) = field().zip(field()).ok_or(CUT_SHORT)?;
    let len = if is_certificate { bytes.len() } else { bytes.len() - rest.len() };
    Ok((len, vec![What::key(der::modulus_of([modulus, exponent]), Form::Ssh, None)]))
}

/// A key of another kind ends with its last whole field, or where the next key starts.
fn other_len(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(len) = bytes.get(at..at + 4).map(tlv::big_endian)
        && at + 4 + len <= bytes.len()
        && (at == 0 || !starts(&bytes[at..]))
    {
        at += 4 + len;
    }
    at
}
