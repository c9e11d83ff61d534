//! The command's reader. It never panics, its entries come in order, and neither gzip nor UTF-16 with other line ends
//! changes what it finds in a text.
#![no_main]

use big_gcd_cli::input::{self, Event, Options, Radix, Skipped};
use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use std::ops::ControlFlow;

/// The highest bytes stand for these, which a fuzzer would take long to find.
const PIECES: [&str; 24] = [
    "\n-----BEGIN CERTIFICATE-----\n",
    "\n-----END CERTIFICATE-----\n",
    "-----BEGIN PGP PUBLIC KEY BLOCK-----",
    "-----END PGP PUBLIC KEY BLOCK-----",
    "\n-----BEGIN PRIVATE KEY-----\n-----END PRIVATE KEY-----",
    "---- BEGIN SSH2 PUBLIC KEY ----\nComment: ",
    "---- END SSH2 PUBLIC KEY ----",
    "MAgCAwDv8QIBAw==",
    "MBwwDQYJKoZIhvcNAQEBBQADCwAwCAIDAO/xAgED",
    "301c300d06092a864886f70d0101010500030b003008020300eff1020103",
    // The start of an OpenPGP key of 256 bits, and of gzip with a stored block.
    "99002b0400000000010100c0",
    "1f8b080000000000000001",
    "ssh-rsa AAAAB3NzaC1yc2EAAAABAwAAAAIBQw==",
    "Modulus=",
    "Modulus:\n",
    "00:c1:5e:a7:00:c1:5e:a7:00:c1:5e:a7:00:c1:5e:",
    "7777777777777777777777777777777777777777777777777777777777777777",
    "q83vASNFZ4mrze8BI0VniavN7wEjRWeJq83vASNFZ4mrze8BI0VniavN7wEjRWeJ",
    "{\"kty\":\"RSA\",\"kid\":\"",
    "\",\"n\":\"",
    "a. IN DNSKEY 256 3 8 ",
    "host,modulus\n",
    "\\u002b",
    "&#13;",
];

fn read(bytes: &[u8], options: Options) -> Vec<(u64, Event)> {
    let (mut all, mut last) = (Vec::new(), 1);
    input::read(bytes, options, &mut Skipped::default(), &mut |line, event| {
        if let Event::Entry { modulus, .. } = &event {
            assert!(modulus.bits() >= 2 && std::mem::replace(&mut last, line) <= line);
        }
        all.push((line, event));
        ControlFlow::Continue(())
    });
    all
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::none());
    packed.write_all(bytes).and_then(|()| packed.finish()).expect("memory takes any write")
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let radix = [None, Some(Radix::Decimal), Some(Radix::Hex)][bytes.len() % 3];
    let options = Options { radix, is_in_folder: bytes.len() & 1 == 1, keeps_going: bytes.len() & 2 == 2 };
    read(bytes, options);
    // In hex, the same bytes reach the binary formats as a run does.
    read(bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>().as_bytes(), options);
    let piece = |&byte: &u8| {
        PIECES.get(usize::from(!byte)).map_or(char::from(byte).into(), |&piece| piece.to_owned())
    };
    let pieces = bytes.iter().filter(|byte| !matches!(byte, b'\r' | 0)).map(piece);
    let text = format!("# text\n{}", pieces.collect::<String>());
    let utf16: Vec<u8> = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = read(text.as_bytes(), options);
    assert_eq!(expected, read(&utf16, options));
    assert_eq!(expected, read(&gzip(text.as_bytes()), options));
});
