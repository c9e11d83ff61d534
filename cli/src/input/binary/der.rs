//! The few shapes of DER that an audit needs: a key, and the signed part of a certificate or request, for its subject.
//!
//! They are recognised wherever they start, so PKCS #7 and all else that holds them need no code, and no tree is built.

use super::object::Object;
use super::tlv::{
    self, BIT_STRING, Field, GENERALIZED_TIME, INTEGER, NULL, OCTET_STRING, OID, SEQUENCE, SET, UTC_TIME,
};
use super::{sealed, subject};
use crate::input::found::{Form, What};
use crate::input::sieve;
use num_bigint::BigUint;

/// 1.2.840.113549.1, the arc of the PKCS standards.
const PKCS: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01";

/// The integer 65537.
pub const USUAL_EXPONENT: &[u8] = b"\x02\x03\x01\x00\x01";

/// The tag of a certificate's version.
const VERSION: u8 = 0xa0;

/// Bytes in which an object shows what it is.
const HEAD: usize = 64;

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

/// Bytes in an integer of a DSA or ECDSA signature, up to P-521.
const LONGEST_IN_SIGNATURE: usize = 67;

const DAMAGED: &str = "the DER is cut short or damaged";

/// The sequence that seems to start here. Its tag is the digit 0, but what follows is no text.
pub fn likely(bytes: &[u8]) -> Option<Field<'_>> {
    let object = Field::first(bytes).filter(|object| object.tag == SEQUENCE)?;
    match *object.value {
        [INTEGER | OID | VERSION, ..] => Some(object),
        [SEQUENCE, inner, next, ..]
            if inner >= 0x80 || matches!(next, INTEGER | OID | VERSION | SEQUENCE) && inner < bytes[1] =>
        {
            Some(object)
        }
        _ => None,
    }
}

/// The length of the object that starts here, as random bytes would seem to once in 2^30 times at most. One that is left
/// open has the length 0.
pub fn announced(head: &[u8]) -> Option<usize> {
    let object = likely(head)?;
    let (early, [first]) = (&head[..head.len().min(HEAD)], object.leading());
    // PKCS #1 is a modulus and a little more, and a private key starts with its version.
    let is_sure = first.tag == INTEGER
        && object.len > HEAD
        && matches!(object.len.checked_sub(object.header + first.len), Some(3 | 5))
        && matches!(object.value[1..], [0x41, 0, ..] | [0x81, _, 0, ..] | [0x82, ..])
        || matches!(object.value, [INTEGER, 1, 0, INTEGER, ..])
        || object.value.starts_with(USUAL_EXPONENT)
        || EARLY_SIGNS.iter().any(|sign| early.windows(sign.len()).any(|part| part == *sign));
    is_sure.then_some(if tlv::header(head)?.1.is_some() { object.len } else { 0 })
}

/// Reads the sequence if it has one of the shapes. Where an object `is_due`, a weaker sign of it will do.
pub fn read(bytes: &[u8], is_due: bool, wants_names: bool) -> Option<Object> {
    let object = likely(bytes)?;
    // A short part of a name or a short extension cannot hold a modulus.
    if let [OID, _, first, ..] = *object.value
        && first != PKCS[0]
    {
        let is_standard = matches!(object.value, [_, 3, 0x55, 4 | 29, ..]);
        return (is_standard && object.len <= HEAD && object.is_whole())
            .then_some(Object { len: object.len, what: None });
    }
    let [first, second, third] = object.leading();
    let glimpse = |what| Some(Object::new(object.header, what));
    let is_kind =
        |field: Field, arc: u8| field.oid().and_then(|oid| oid.strip_prefix(PKCS)?.first()) == Some(&arc);
    match (first.tag, first.value, second.tag) {
        // The net need not look at a signature, which follows its algorithm.
        (OID, oid, NULL) if matches!(oid.strip_prefix(PKCS), Some([1, 2..=16])) => {
            let bits = Field::first(bytes.get(object.len..)?)
                .filter(|bits| bits.tag == BIT_STRING && bits.is_whole())?;
            (bits.value.len() % HEAD == 1).then_some(Object { len: object.len + bits.len, what: None })
        }
        (OID, oid, VERSION) => match oid.strip_prefix(PKCS)? {
            [7, 3 | 6] | [9, 16, 1, 9 | 23] => glimpse(What::Sealed(sealed::CMS)),
            [7, 2] => glimpse(What::Keyless),
            _ => None,
        },
        (INTEGER, [3], SEQUENCE) if is_kind(second, 7) => glimpse(What::Sealed(sealed::PKCS12)),
        (SEQUENCE, _, OCTET_STRING) if is_kind(first, 5) || is_kind(first, 12) => {
            glimpse(What::Sealed(sealed::PRIVATE_KEY))
        }
        (SEQUENCE, _, BIT_STRING) => {
            let key = public_key(object, None)?;
            // Whatever another algorithm's key holds is left to the net.
            let len = if matches!(key, Ok(What::NotRsa(_))) { object.header } else { object.len };
            Some(Object::of(key.map(|key| (len, key))))
        }
        (INTEGER, _, INTEGER) if third.tag == 0 => bare_key(object, is_due),
        (INTEGER, [0 | 1], INTEGER) => private_key(object),
        // PKCS #8 and SEC 1. In the first, the key of RSA is found within.
        (INTEGER, [0 | 1], SEQUENCE) if third.tag == OCTET_STRING => {
            glimpse(What::Private(None)).filter(|_| is_due && !second.oid().is_some_and(is_rsa))
        }
        (INTEGER, [1], OCTET_STRING) => glimpse(What::Private(None)).filter(|_| is_due),
        (VERSION | INTEGER | SEQUENCE, ..) if third.tag != BIT_STRING && object.len > HEAD / 2 => {
            signed_part(object, wants_names)
        }
        _ => None,
    }
}

/// What a certificate, a request or a CRL signs. The subject precedes the key, and the extensions are left to the net.
fn signed_part(object: Field, wants_names: bool) -> Option<Object> {
    let fields: [Field; 7] = object.leading();
    let is_name = |field: Field| field.tag == SEQUENCE && matches!(field.value, [] | [SET, ..]);
    let is_issuer = |at: usize| fields[at - 1].oid().is_some() && is_name(fields[at]);
    let is_time = |at: usize| matches!(fields[at].tag, UTC_TIME | GENERALIZED_TIME);
    let at = match fields.map(|field| field.tag) {
        _ if (1..=2).any(|at| is_issuer(at) && is_time(at + 1)) => {
            return Some(Object::new(object.header, What::Keyless));
        }
        [VERSION, INTEGER, ..] if is_issuer(3) => 6,
        [INTEGER, ..] if is_issuer(2) && matches!(fields[3].value, [UTC_TIME | GENERALIZED_TIME, ..]) => 5,
        [INTEGER, SEQUENCE, SEQUENCE, ..]
            if is_name(fields[1]) && fields[2].leading::<1>()[0].oid().is_some() =>
        {
            2
        }
        _ => return None,
    };
    let key = public_key(fields[at], Some(if wants_names { fields[at - 1] } else { Field::default() }))
        .unwrap_or(Err(DAMAGED));
    let start = object.header + fields[..at].iter().map(|field| field.len).sum::<usize>();
    Some(match key {
        Ok(What::NotRsa(_)) => Object { len: start, what: None },
        key => Object::of(key.map(|key| (start + fields[at].len, key))),
    })
}

/// What the field holds if it is a SubjectPublicKeyInfo: an algorithm beside a bit string.
fn public_key(info: Field, subject: Option<Field>) -> Option<Result<What, &'static str>> {
    let [algorithm, bits] = info.pair([SEQUENCE, BIT_STRING])?;
    let (oid, data) = (algorithm.oid()?, bits.value.get(1..)?);
    let integers = Field::first(data).filter(|key| key.is_whole()).and_then(|key| key.pair([INTEGER; 2]));
    Some(match integers {
        _ if !info.is_whole() => Err(DAMAGED),
        Some(integers) if is_rsa(oid) => {
            let form = if subject.is_some() { Form::Certificate } else { Form::PublicKey };
            Ok(What::key(
                modulus_of(integers.map(|integer| integer.value)),
                form,
                subject.and_then(subject::text),
            ))
        }
        // A signature beside its algorithm has this shape too.
        None if is_rsa(oid) && subject.is_none() && oid.strip_prefix(PKCS) != Some(&[1, 1]) => return None,
        None if is_rsa(oid) => Err("its RSA key is damaged"),
        _ => Ok(What::NotRsa(data.into())),
    })
}

/// PKCS #1 is two integers, and so are a signature of DSA and the group of Diffie and Hellman.
fn bare_key(object: Field, is_due: bool) -> Option<Object> {
    let integers = object.pair([INTEGER; 2]).filter(|_| object.is_whole())?.map(|integer| integer.value);
    let [short, long] = [usize::min, usize::max].map(|choose| choose(integers[0].len(), integers[1].len()));
    let is_word = short <= size_of::<u64>();
    if !(is_due && (is_word || long > LONGEST_IN_SIGNATURE) || is_word && long >= HEAD) {
        return None;
    }
    let modulus = modulus_of(integers);
    let is_group = integers[1] == [2]
        || integers[1] == [5] && sieve::BITS.contains(&modulus.bits()) && sieve::is_prime(&modulus);
    Some(Object::new(
        object.len,
        if is_group { What::NotRsa(Vec::new()) } else { What::key(modulus, Form::PublicKey, None) },
    ))
}

/// RSA's has nine integers, and DSA's six.
fn private_key(object: Field) -> Option<Object> {
    let fields: [Field; 9] = object.leading();
    let modulus = match fields.iter().take_while(|field| field.tag == INTEGER).count() {
        _ if !object.is_whole() || fields[1].len < HEAD / 2 => return None,
        6 => None,
        9 => Some(BigUint::from_bytes_be(fields[1].value)),
        _ => return None,
    };
    Some(Object::new(object.len, What::Private(modulus)))
}

/// Some encoders name a key for the signatures that it makes, so those names count too.
fn is_rsa(oid: &[u8]) -> bool {
    matches!(oid.strip_prefix(PKCS), Some([1, 1..=16]))
        // Those under 1.3.14.3.2, NIST's with SHA-3, and X.500's 2.5.8.1.1.
        || matches!(oid, [0x2b, 0x0e, 3, 2, 2..=4 | 11 | 14 | 15 | 22 | 24 | 25 | 29])
        || matches!(oid, [0x60, 0x86, 0x48, 1, 0x65, 3, 4, 3, 13..=16] | [0x55, 8, 1, 1])
}

/// Of a modulus and its exponent, in either order. Old encoders add a leading zero where none is due, or leave out one
/// that is, so it is read as unsigned.
pub fn modulus_of([expected, other]: [&[u8]; 2]) -> BigUint {
    let is_swapped = other.len() > size_of::<u64>() && other.len() > 2 * expected.len();
    BigUint::from_bytes_be(if is_swapped { other } else { expected })
}
