//! What may be a key and is not checked has its place named, and so has an entry that cannot be a modulus.

use crate::{Folder, keys::*};

const BASE32: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

#[test]
fn what_is_not_read_beside_pem_is_named() {
    let mut next = moduli(1024).1;
    let (n, own, usual) = (next(), spki(&next(), 1), modulus_of_whole_words());
    let (block, info, bytes) = (pem("PUBLIC KEY", &own), spki(&n, 1), n.to_bytes_be());
    let cases = [
        (base64(&bytes), "long run"),
        (cut(&base64(&bytes), 64, "\n"), "long run"),
        (cut(&base64(&bytes), 40, " "), "long run"),
        (cut(&hex(&bytes), 60, "\n"), "wrapped number"),
        (format!("see {n:x}"), "long number"),
        (base64(&info[..99]), "cut short"),
        (format!("{info:?}"), "decimal bytes"),
        (info.escape_ascii().to_string(), "binary data"),
        (info[..16].iter().map(|byte| format!("\\{byte:03o}")).collect(), "binary data"),
        (bytes.iter().map(|byte| char::from(BASE32[usize::from(byte % 32)])).collect(), "long run"),
        (format!("a {}", pem("PUBLIC KEY", &info).replace('\n', "^J")), "cannot be read"),
        (hex(&tagged(2, &[vec![0], usual.to_bytes_be()].concat())), "piece"),
        (format!("0400{usual:x}0011010001"), "piece"),
        (format!("000000030100010000008100{usual:x}"), "piece"),
        (format!("# {}", ssh_rsa(&n)), "comment"),
        (format!("#N/A,{n:x}"), "comment"),
        (pem("PUBLIC KEY", &spki(&n, 99)), "1.2.840.113549.1.1.99"),
        (ssh("ssh-new", &[&bytes]), "ssh-new"),
        (pem("PUBLIC KEY", &[&ed25519_spki()[..], &bytes].concat()), "left over"),
        (pem("RSA PRIVATE KEY", &private_key(&n)), "private key"),
    ];
    for (text, cause) in cases {
        let run = Folder::with(&[("f", format!("\n{text}\n{block}"))]).run(&["f"]);
        let first = run.summary.lines().next().unwrap();
        assert!(
            run.status == 0 && first.starts_with("f:2: warning: ") && first.contains(cause),
            "{run:?} for {text}"
        );
        assert!(
            run.summary.matches("warning").count() == 1 && run.summary.contains("checked 1 entry"),
            "{run:?}"
        );
    }
}

#[test]
fn a_dump_with_offsets_is_named_at_any_width() {
    let bytes = moduli(1024).1().to_bytes_be();
    for width in [12, 15, 16] {
        let line = |(at, row)| format!("  {:04x} - {}   ....\n", at * width, cut(&hex(row), 2, " "));
        let run =
            Folder::with(&[("f", bytes.chunks(width).enumerate().map(line).collect::<String>())]).run(&["f"]);
        assert!(run.status == 2 && run.summary.contains("a hex dump with offsets"), "{run:?}");
    }
}

#[test]
fn ordinary_company_is_quiet() {
    let mut next = moduli(1024).1;
    let (n, bytes) = (next(), next().to_bytes_be());
    let ecdsa = sequence(&[&tagged(2, &bytes[..32]), &tagged(2, &bytes[32..64])]);
    let text = [
        format!("pub:\n{}Signature : ecdsa-with-SHA256\n{}", dump(&bytes), dump(&ecdsa)),
        format!("SHA512 Fingerprint={}\n", cut(&hex(&bytes[..64]), 2, ":")),
        format!("URI:http://example.org/{}\n", "Some-Long_Name/of/a/File2020".repeat(5)),
        format!("{} host\n# {}\n", ssh("ssh-ed25519", &[&bytes[..32]]), hex(&bytes[..64])),
        format!("Trailer Field: 0x01 (default)\n{}", dump(&bytes)),
        "if text.contains(\"-----BEGIN CERTIFICATE-----\") {\n".into(),
        pem("RSA PRIVATE KEY", &private_key(&n)),
        pem("CERTIFICATE", &certificate(&spki(&n, 1))),
    ];
    let run = Folder::with(&[("f", text.concat())]).run(&["f", "--list"]);
    assert!(run.listed() == [n] && !run.summary.contains("f:"), "{run:?}");
}

#[test]
fn a_record_without_a_key_is_no_company_of_the_others() {
    let mut next = moduli(1024).1;
    let record = |bytes: &[u8]| format!("{{\"key\": \"{}\"}}", base64(bytes));
    let [a, b, c] = [spki(&next(), 1), spki(&next(), 1), next().to_bytes_be()].map(|bytes| record(&bytes));
    for text in [
        format!("{a}\n{b}\n{c}"),
        format!("[{a},\n{b},\n{c}]"),
        format!("{{\"a\":{a},\n\"b\":{b},\n\"c\":{c}}}"),
    ] {
        let run = Folder::with(&[("f", text)]).run(&["f"]);
        assert!(run.status == 2 && run.summary.starts_with("f:3: "), "{run:?}");
    }
}

#[test]
fn twenty_are_named_and_those_that_are_not_checked_come_first() {
    let n = moduli(1024).1();
    let run =
        Folder::with(&[("f", format!("{}{:x}\n{n:x}\n10001\n", "6\n".repeat(24), &n * 53u8))]).run(&["f"]);
    let lines: Vec<_> = run.summary.lines().collect();
    assert!(lines[0].starts_with("f:27: warning: 65537") && lines[1].ends_with("it is even"), "{run:?}");
    assert!(lines[20] == "and 6 more warnings" && run.summary.contains("checked 26 entries"), "{run:?}");
}
