//! The keys in a DER object. An audit needs a key and a name, so this walks to those and checks nothing else.
//!
//! A public key is an algorithm beside a bit string, at any depth. That one shape covers certificates, requests, PKCS #7
//! and whatever else holds them.

use super::subject;
use super::tlv::{self, BIT_STRING, Field, GENERALIZED_TIME, INTEGER, OCTET_STRING, OID, SEQUENCE, UTC_TIME};
use crate::input::found::{Form, Level, What};
use crate::input::limits::LONGEST_OBJECT;
use memchr::memmem;
use num_bigint::BigUint;
use std::sync::LazyLock;

/// 1.2.840.113549.1.1, the arc of PKCS #1, with its tag and the length of an OID just under it.
const PKCS1_ARC: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01";
static ARC_FINDER: LazyLock<memmem::Finder> = LazyLock::new(|| memmem::Finder::new(PKCS1_ARC));

/// The integer 65537.
const USUAL_EXPONENT: &[u8] = b"\x02\x03\x01\x00\x01";

/// One of these comes early in nearly every object: a certificate's version, or an OID under 1.2.840, 1.3.14.3, 1.3.101,
/// 2.5.4 or 2.5.8.
const EARLY_SIGNS: [&[u8]; 6] = [
    b"\xa0\x03\x02\x01",
    b"\x2a\x86\x48",
    b"\x06\x05\x2b\x0e\x03",
    b"\x06\x03\x2b\x65",
    b"\x06\x03\x55\x04",
    b"\x06\x04\x55\x08",
];

/// How the OIDs of other public keys start.
const OTHER_KINDS: [&[u8]; 10] = [
    b"\x2a\x86\x48\xce\x3d",             // 1.2.840.10045: elliptic curves
    b"\x2a\x86\x48\xce\x38\x04",         // 1.2.840.10040.4: DSA
    b"\x2b\x0e\x03\x02\x0c",             // 1.3.14.3.2.12: DSA's old name
    b"\x2a\x86\x48\xce\x3e\x02",         // 1.2.840.10046.2: Diffie-Hellman
    b"\x2a\x86\x48\x86\xf7\x0d\x01\x03", // 1.2.840.113549.1.3: the same, of PKCS #3
    b"\x2b\x65",                         // 1.3.101: Edwards and Montgomery curves
    b"\x2b\x81\x04\x01",                 // 1.3.132.1: ECDH and ECMQV
    b"\x2a\x85\x03",                     // 1.2.643: GOST
    b"\x2a\x81\x1c\xcf\x55",             // 1.2.156.10197: SM2
    b"\x60\x86\x48\x01\x65\x03\x04",     // 2.16.840.1.101.3.4: NIST's, such as ML-DSA
];

/// Bytes in an integer of a DSA or ECDSA signature, up to P-521.
const LONGEST_IN_SIGNATURE: usize = 67;

const DAMAGED: &str = "the DER is cut short or damaged";

/// The length of the object that seems to start here. Its tag is the digit 0, but what follows is no text.
pub fn announced(head: &[u8]) -> Option<usize> {
    let (start, len) = tlv::header(head).filter(|_| head[0] == SEQUENCE)?;
    let is_likely = match head[start..] {
        [INTEGER | OID, ..] => true,
        [SEQUENCE, inner, next, ..] => inner > 0x80 || matches!(next, INTEGER | OID | 0xa0),
        _ => false,
    };
    is_likely.then_some(len.map_or(LONGEST_OBJECT, |len| start + len))
}

pub fn starts_surely(head: &[u8]) -> bool {
    let Some(len) = announced(head) else { return false };
    let start = tlv::header(head).map_or(0, |(start, _)| start);
    let (early, inner) = (&head[..head.len().min(super::HEAD)], &head[start..]);
    // PKCS #1 is a modulus and a little more, and a private key starts with its version.
    let rest = tlv::header(inner).and_then(|(header, value)| len.checked_sub(start + header + value?));
    inner[0] == INTEGER
        && len > super::HEAD
        && matches!(rest, Some(3 | 5))
        && matches!(inner[1..], [0x41, 0, ..] | [0x81, _, 0, ..] | [0x82, _, _, 0, ..])
        || matches!(inner, [INTEGER, 1, 0, INTEGER, ..])
        || inner.starts_with(USUAL_EXPONENT)
        || EARLY_SIGNS.iter().any(|sign| early.windows(sign.len()).any(|part| part == *sign))
}

/// Whether bytes hold what only an encoded RSA key would.
pub fn is_piece(bytes: &[u8]) -> bool {
    bytes.ends_with(USUAL_EXPONENT) || ARC_FINDER.find(bytes).is_some()
}

/// Whether bytes hold an RSA key, and not just the name of a signature that one has made.
pub fn has_rsa_key(bytes: &[u8]) -> bool {
    let is_key = |at: usize| bytes[at + PKCS1_ARC.len()..].starts_with(&[1, 5, 0, BIT_STRING]);
    bytes.ends_with(USUAL_EXPONENT) || ARC_FINDER.find_iter(bytes).any(is_key)
}

/// Whether it is two integers as in a DSA or ECDSA signature, which has the shape of PKCS #1.
pub fn is_signature(bytes: &[u8]) -> bool {
    let is_half = |half: &[u8]| (size_of::<u64>() + 1..=LONGEST_IN_SIGNATURE).contains(&half.len());
    two_integers(bytes).is_some_and(|halves| halves.into_iter().all(is_half))
}

/// The length of the first object, and what it holds, whatever its label was.
pub fn read(bytes: &[u8]) -> Result<(usize, Vec<What>), &'static str> {
    let (object, len) = tlv::first(bytes).ok_or(DAMAGED)?;
    let fields = object.fields().ok_or(DAMAGED)?;
    let what = match tags(&fields)[..] {
        // No exponent is even, but Diffie-Hellman's usual generator is.
        [INTEGER, INTEGER] if fields[1].value == [2] => What::NotRsa(Vec::new()),
        [INTEGER, INTEGER] => {
            What::key(modulus_of([fields[0].value, fields[1].value]), Form::PublicKey, None)
        }
        [INTEGER, SEQUENCE] | [INTEGER, SEQUENCE, SEQUENCE] if fields[0].value == [3] => {
            What::problem(Level::Unknown, "it is a PKCS #12 store, which must be unpacked first")
        }
        // PKCS #1, PKCS #8 and SEC 1 start with a version. An encrypted key has its method and its data.
        [INTEGER, INTEGER, INTEGER, ..]
        | [INTEGER, SEQUENCE, OCTET_STRING, ..]
        | [INTEGER, OCTET_STRING, ..]
            if fields[0].value.len() == 1 =>
        {
            What::Private(private_modulus(&fields))
        }
        [SEQUENCE, OCTET_STRING] => What::Private(None),
        _ => {
            let mut all = Vec::new();
            walk(object, 0, &mut all)?;
            if all.is_empty() {
                all.push(What::problem(
                    Level::Unknown,
                    "the DER is neither a certificate nor a key, or it is damaged",
                ));
            }
            return Ok((len, all));
        }
    };
    Ok((len, vec![what]))
}

fn tags(fields: &[Field]) -> Vec<u8> {
    fields.iter().map(|field| field.tag).collect()
}

fn walk(field: Field, depth: u32, all: &mut Vec<What>) -> Result<(), &'static str> {
    if depth > tlv::DEEPEST {
        return Err("the DER is nested over 32 deep");
    } else if field.tag == OCTET_STRING && starts_surely(field.value) {
        // Signed content and the like may be anything, so damage in it means nothing.
        _ = tlv::first(field.value).map(|(inner, _)| walk(inner, depth + 1, all));
    }
    if !field.is_constructed() {
        return Ok(());
    }
    let fields = field.fields().ok_or(DAMAGED)?;
    if let Some(key) = public_key(&fields, None) {
        all.push(key);
    } else if let Some(what) = signed_part(&fields) {
        all.push(what);
    } else {
        let before = all.len();
        fields.iter().try_for_each(|&inner| walk(inner, depth + 1, all))?;
        if all.len() == before && tags(&fields) == [SEQUENCE, SEQUENCE, BIT_STRING] {
            all.push(What::problem(
                Level::Damaged,
                "a certificate or request in it has no key that can be read",
            ));
        }
    }
    Ok(())
}

/// What the fields are if they are those that a certificate, a request or a CRL signs. The subject precedes the key.
fn signed_part(fields: &[Field]) -> Option<What> {
    let key = fields.windows(2).find_map(|pair| {
        let inner = pair[1].fields().filter(|_| pair[0].tag == SEQUENCE && pair[1].tag == SEQUENCE)?;
        public_key(&inner, Some(pair[0]))
    });
    let is_crl =
        |three: &[Field]| matches!(tags(three)[..], [SEQUENCE, SEQUENCE, UTC_TIME | GENERALIZED_TIME]);
    key.or_else(|| fields.windows(3).take(2).any(is_crl).then_some(What::Keyless))
}

/// What the fields are if they are a SubjectPublicKeyInfo's.
fn public_key(fields: &[Field], subject: Option<Field>) -> Option<What> {
    let &[algorithm @ Field { tag: SEQUENCE, .. }, Field { tag: BIT_STRING, value }] = fields else {
        return None;
    };
    let (oid, data) = (algorithm_of(algorithm)?, value.get(1..)?);
    Some(match two_integers(data) {
        Some(integers) if is_rsa(oid) => {
            let form = if subject.is_some() { Form::Certificate } else { Form::PublicKey };
            What::key(modulus_of(integers), form, subject.and_then(subject::text))
        }
        None if is_rsa(oid) => What::problem(Level::Damaged, "its RSA key is damaged"),
        None if OTHER_KINDS.iter().any(|kind| oid.starts_with(kind)) => What::NotRsa(data.into()),
        _ => What::UnknownKind(subject::dotted(oid), data.into()),
    })
}

fn algorithm_of(algorithm: Field<'_>) -> Option<&[u8]> {
    tlv::first(algorithm.value).filter(|(first, _)| first.tag == OID).map(|(first, _)| first.value)
}

/// Some encoders name a key for the signatures that it makes, so those names count too.
fn is_rsa(oid: &[u8]) -> bool {
    matches!(oid.strip_prefix(&PKCS1_ARC[2..]), Some([1..=16]))
        // Those under 1.3.14.3.2, NIST's with SHA-3, and X.500's 2.5.8.1.1.
        || matches!(oid, [0x2b, 0x0e, 3, 2, 2..=4 | 11 | 14 | 15 | 22 | 24 | 25 | 29])
        || matches!(oid, [0x60, 0x86, 0x48, 1, 0x65, 3, 4, 3, 13..=16] | [0x55, 8, 1, 1])
}

fn two_integers(bytes: &[u8]) -> Option<[&[u8]; 2]> {
    match tlv::first(bytes).filter(|(object, _)| object.tag == SEQUENCE)?.0.fields()?[..] {
        [Field { tag: INTEGER, value: first }, Field { tag: INTEGER, value: second }] => {
            Some([first, second])
        }
        _ => None,
    }
}

/// Of a modulus and its exponent, in either order. Old encoders add a leading zero where none is due, or leave out one
/// that is, so it is read as unsigned.
pub fn modulus_of([expected, other]: [&[u8]; 2]) -> BigUint {
    let is_swapped = other.len() > size_of::<u64>() && other.len() > 2 * expected.len();
    BigUint::from_bytes_be(if is_swapped { other } else { expected })
}

/// Of the fields of PKCS #1 or PKCS #8. DSA's old form has six integers, and RSA's nine or more.
fn private_modulus(fields: &[Field]) -> Option<BigUint> {
    const IN_RSA: usize = 9;
    let inner = match fields {
        [_, algorithm, Field { tag: OCTET_STRING, value }, ..]
            if algorithm_of(*algorithm).is_some_and(is_rsa) =>
        {
            tlv::first(value)?.0.fields()?
        }
        _ => fields.to_vec(),
    };
    (inner.len() >= IN_RSA).then(|| BigUint::from_bytes_be(inner[1].value))
}
