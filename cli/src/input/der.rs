//! Certificates, requests and keys in DER, from a binary file or from a PEM block.

use super::{Fault, Key};
use num_bigint::BigUint;
use std::io::Read;
use x509_parser::asn1_rs::{Any, FromDer, Header, Tag};
use x509_parser::nom::Parser;
use x509_parser::prelude::{SubjectPublicKeyInfo, X509CertificateParser, X509CertificationRequest};

/// Bytes in one object, at most. A certificate for the longest modulus, signed with it, has a quarter of this.
pub const LONGEST: usize = 1 << 20;

const SEQUENCE: u8 = 0x30;

/// Whether a file starts like a sequence. Its tag is the digit 0, but what follows is no text.
pub fn is_der(start: &[u8]) -> bool {
    matches!(
        start,
        [SEQUENCE, 0x81..=0x84, ..] | [SEQUENCE, 1..=0x7f, 2, ..] | [SEQUENCE, 1..=0x7f, SEQUENCE, _, 6, ..]
    )
}

/// Gives `found` the key of each object in a binary file.
pub fn read_all(mut file: impl Read, found: &mut dyn FnMut(Key) -> Result<(), Fault>) -> Result<(), Fault> {
    let mut bytes = Vec::new();
    loop {
        file.by_ref()
            .take((LONGEST - bytes.len()) as u64)
            .read_to_end(&mut bytes)
            .map_err(|error| Fault::new(1, error))?;
        if bytes.trim_ascii().is_empty() && bytes.len() < LONGEST {
            return Ok(());
        }
        let (rest, _) = Any::from_der(&bytes)
            .map_err(|_| Fault::new(1, "the DER is cut short, damaged or over 1 MiB long"))?;
        let len = bytes.len() - rest.len();
        found(key(&bytes[..len]).map_err(|cause| Fault::new(1, cause))?)?;
        bytes.drain(..len);
    }
}

/// The key in the first object, whatever its label was.
pub fn key(der: &[u8]) -> Result<Key, &'static str> {
    // Extensions are of no use here, and old certificates have odd ones.
    if let Ok((_, certificate)) = X509CertificateParser::new().with_deep_parse_extensions(false).parse(der) {
        return public_key(certificate.public_key());
    }
    if let Ok((_, request)) = X509CertificationRequest::from_der(der) {
        return public_key(&request.certification_request_info.subject_pki);
    }
    if let Ok((_, info)) = SubjectPublicKeyInfo::from_der(der) {
        return public_key(&info);
    }
    match &fields(der).unwrap_or_default()[..] {
        // No exponent is even, but Diffie-Hellman's usual generator is.
        [(Tag::Integer, _), (Tag::Integer, [2])] => Ok(Key::NotRsa),
        [(Tag::Integer, _), (Tag::Integer, _)] => modulus(der),
        [(Tag::Integer, [3]), (Tag::Sequence, _)]
        | [(Tag::Integer, [3]), (Tag::Sequence, _), (Tag::Sequence, _)] => {
            Err("it is a PKCS #12 store, which must be unpacked first")
        }
        // PKCS #1, PKCS #8 and SEC 1 start with a version. An encrypted key has its method and its data.
        [(Tag::Integer, [_]), _, ..] | [(Tag::Sequence, _), (Tag::OctetString, _)] => Ok(Key::Private),
        _ => Err("it is neither a certificate nor a key, or it is damaged"),
    }
}

/// The tag and the content of each field of a sequence.
fn fields(der: &[u8]) -> Option<Vec<(Tag, &[u8])>> {
    let is_sequence = |header: &Header| header.tag() == Tag::Sequence;
    let (mut rest, mut fields) =
        (Any::from_der(der).ok().filter(|(_, any)| is_sequence(&any.header))?.1.data, Vec::new());
    while !rest.is_empty() {
        let field;
        (rest, field) = Any::from_der(rest).ok()?;
        fields.push((field.tag(), field.data));
    }
    Some(fields)
}

fn public_key(info: &SubjectPublicKeyInfo) -> Result<Key, &'static str> {
    // RSA as such, for OAEP only and for PSS only, and X.500's old name for it.
    const RSA: [&str; 4] =
        ["1.2.840.113549.1.1.1", "1.2.840.113549.1.1.7", "1.2.840.113549.1.1.10", "2.5.8.1.1"];
    let is_rsa = RSA.contains(&info.algorithm.algorithm.to_id_string().as_str());
    if is_rsa { modulus(&info.subject_public_key.data) } else { Ok(Key::NotRsa) }
}

/// Old encoders add a leading zero where none is due, or leave out one that is. So the modulus is read as unsigned.
fn modulus(der: &[u8]) -> Result<Key, &'static str> {
    match fields(der).unwrap_or_default()[..] {
        [(Tag::Integer, modulus), (Tag::Integer, _)] => Ok(Key::Modulus(BigUint::from_bytes_be(modulus))),
        _ => Err("its RSA key is damaged"),
    }
}
