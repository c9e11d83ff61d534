//! The subject of a certificate or request, as text.

use super::tlv::{Field, OID, SET};
use std::fmt::Write;

const BMP_STRING: u8 = 0x1e;

/// Numbers of an OID that are shown.
const MOST_ARCS: usize = 32;

/// Such as `O=Example, CN=host.example`, in the certificate's own order. Parts that cannot be read are left out.
pub fn text(subject: Field) -> Option<String> {
    let mut text = String::with_capacity(subject.value.len());
    for part in subject.fields().filter(|set| set.tag == SET).flat_map(Field::fields) {
        let [Field { tag: OID, value: oid, .. }, value] = part.leading() else { continue };
        text += if text.is_empty() { "" } else { ", " };
        match short_name(oid) {
            Some(name) => text += name,
            None => text += &dotted(oid),
        }
        text.push('=');
        push_string(&mut text, value);
    }
    (!text.is_empty()).then_some(text)
}

fn short_name(oid: &[u8]) -> Option<&'static str> {
    Some(match oid {
        [0x55, 4, 3] => "CN",
        [0x55, 4, 5] => "serialNumber",
        [0x55, 4, 6] => "C",
        [0x55, 4, 7] => "L",
        [0x55, 4, 8] => "ST",
        [0x55, 4, 9] => "street",
        [0x55, 4, 10] => "O",
        [0x55, 4, 11] => "OU",
        b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x01" => "emailAddress",
        b"\x09\x92\x26\x89\x93\xf2\x2c\x64\x01\x01" => "UID",
        b"\x09\x92\x26\x89\x93\xf2\x2c\x64\x01\x19" => "DC",
        _ => return None,
    })
}

/// Old certificates hold Latin-1 under any tag.
fn push_string(text: &mut String, Field { tag, value, .. }: Field) {
    if tag == BMP_STRING {
        let units = value.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair));
        text.extend(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
    } else if let Ok(valid) = str::from_utf8(value) {
        text.push_str(valid);
    } else {
        text.extend(value.iter().map(|&byte| char::from(byte)));
    }
}

/// An OID in numbers. Its first two share a place, as 40 times the first plus the second.
fn dotted(oid: &[u8]) -> String {
    let mut text = String::new();
    for arc in oid.split_inclusive(|byte| byte & 0x80 == 0).take(MOST_ARCS) {
        let number = arc.iter().fold(0u128, |number, byte| number << 7 | u128::from(byte & 0x7f));
        let first = (number / 40).min(2);
        _ = if text.is_empty() {
            write!(text, "{first}.{}", number - 40 * first)
        } else {
            write!(text, ".{number}")
        };
    }
    text
}
