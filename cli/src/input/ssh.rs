//! OpenSSH's public keys and certificates, as lines of `.pub`, `authorized_keys` and `known_hosts` files.

use super::Key;
use base64::prelude::{BASE64_STANDARD, Engine};
use num_bigint::BigUint;
use ssh_encoding::Decode;

/// The key on this line, or `None` if it is not such a line. Hosts or options may come before the key, and a comment after.
pub fn key(line: &str) -> Option<Result<Key, String>> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let is_gap = |c: char| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\';
        c.is_whitespace() && !is_quoted
    };
    let words: Vec<&str> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
    // A host may be called anything, but each key's data starts with the length of a short name.
    let is_type =
        |word: &str| ["ssh-", "ecdsa-sha2-", "sk-", "rsa-sha2-"].iter().any(|start| word.starts_with(start));
    let Some([name, data]) = words.windows(2).find(|pair| is_type(pair[0]) && pair[1].starts_with("AAAA"))
    else {
        return words.windows(3).take(3).find_map(of_protocol_1).map(Ok);
    };
    Some(decode(name, data).map_err(|cause| format!("the OpenSSH key cannot be read: {cause}")))
}

/// The bits, the exponent and the modulus, in decimal. Key generators were often a bit short.
fn of_protocol_1(words: &[&str]) -> Option<Key> {
    const LEAST_BITS: u16 = 256;
    let bits = u64::from(words[0].parse().ok().filter(|&bits: &u16| bits >= LEAST_BITS)?);
    let is_number = |word: &&str| word.len() as u64 <= bits && word.bytes().all(|byte| byte.is_ascii_digit());
    let modulus: BigUint = words[1..].iter().all(is_number).then(|| words[2].parse().ok())??;
    (modulus.bits().abs_diff(bits) <= 1).then_some(Key::Modulus(modulus))
}

fn decode(name: &str, data: &str) -> Result<Key, String> {
    let bytes = BASE64_STANDARD.decode(data).map_err(|_| "its base64 is cut short or damaged")?;
    let mut rest = &bytes[..];
    let mut field = || Vec::<u8>::decode(&mut rest).map_err(|_| "it is cut short");
    let is_certificate = match (name, &field()?[..]) {
        ("ssh-rsa" | "rsa-sha2-256" | "rsa-sha2-512", b"ssh-rsa") => false,
        (_, inner) if inner != name.as_bytes() => {
            return Err("its data is of another type than the line says".into());
        }
        ("ssh-rsa-cert-v01@openssh.com", _) => true,
        _ => return Ok(Key::NotRsa),
    };
    // A certificate's nonce, and the exponent.
    for _ in 0..=usize::from(is_certificate) {
        field()?;
    }
    Ok(Key::Modulus(BigUint::from_bytes_be(&field()?)))
}
