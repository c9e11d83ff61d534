//! The command's reader. It never panics, and text gives the same entries in UTF-16 with other line ends.
#![no_main]

use big_gcd_cli::input::{Entries, Radix};
use big_gcd_cli::memory::Budget;
use num_bigint::BigUint;

/// Bytes from 0xf8 on stand for these, which a fuzzer would take long to find.
const PIECES: [&str; 8] = [
    "\n-----BEGIN CERTIFICATE-----\n",
    "\n-----END CERTIFICATE-----\n",
    "MAgCAwDv8QIBAw==",
    "MBwwDQYJKoZIhvcNAQEBBQADCwAwCAIDAO/xAgED",
    "ssh-rsa AAAAB3NzaC1yc2EAAAABAwAAAAIBQw==",
    "Modulus=",
    "\n-----BEGIN PRIVATE KEY-----\n-----END PRIVATE KEY-----",
    "7777777777777777777777777777777777777777777777777777777777777777",
];

fn read(bytes: &[u8], radix: Option<Radix>) -> Result<Vec<(u64, BigUint)>, u64> {
    let mut entries = Entries::new(Budget::new(Some(1 << 30), 1));
    entries.read(bytes, radix).map_err(|fault| fault.line)?;
    assert!(
        entries.values.iter().all(|value| value.bits() >= 2)
            && entries.places.is_sorted_by_key(|place| place.line)
    );
    Ok(entries.places.iter().map(|place| place.line).zip(entries.values).collect())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let radix = [None, Some(Radix::Decimal), Some(Radix::Hex)][bytes.len() % 3];
    _ = read(bytes, radix);
    let piece = |&byte: &u8| {
        byte.checked_sub(0xf8).map_or(char::from(byte).into(), |index| PIECES[usize::from(index)].to_owned())
    };
    let text =
        format!("# text\n{}", bytes.iter().filter(|&&byte| byte != b'\r').map(piece).collect::<String>());
    let utf16: Vec<u8> = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(text.as_bytes(), radix), read(&utf16, radix));
});
