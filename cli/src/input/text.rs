//! A file of text: what each line is, and PEM blocks.
//!
//! Any text may stand beside PEM blocks, and the first block may come late. So a line that is no entry is an error only
//! if the file ends without one.

use super::lines::Lines;
use super::numbers::{self, Bare, Number, Radix};
use super::{Entries, Fault, Key, der, ssh};
use base64::prelude::{BASE64_STANDARD, Engine};
use num_bigint::BigUint;

/// Beside PEM blocks, a bare number of up to so many digits is a serial number or a fingerprint, as far as SHA-384.
const MOST_DIGITS_IN_TEXT: u32 = 96;

/// How the labels of other blocks start that hold no public key.
const WITHOUT_KEYS: [&str; 4] = ["X509 CRL", "OpenVPN", "PGP SIGNATURE", "PGP MESSAGE"];

/// Adds the entries of all `lines`, and returns the radix of their bare numbers.
pub fn read_all(
    entries: &mut Entries,
    mut lines: Lines,
    radix: Option<Radix>,
) -> Result<Option<Radix>, Fault> {
    let mut reader = Reader {
        entries,
        bare: Bare::default(),
        has_blocks: false,
        first_stray: None,
        strays: 0,
        announced: None,
        withdrawn: Vec::new(),
    };
    while let Some(line) = lines.next()? {
        match line.strip_prefix("-----BEGIN ") {
            Some(label) => reader.block(label, &mut lines)?,
            None => reader.line(&line, lines.number)?,
        }
    }
    reader.finish(radix)
}

struct Reader<'a> {
    entries: &'a mut Entries,
    bare: Bare,
    has_blocks: bool,
    /// Lines that are no entries.
    first_stray: Option<Fault>,
    strays: usize,
    /// The entry of a `Modulus=` line since the last block. OpenSSL prints one before the certificate that it belongs to.
    announced: Option<usize>,
    /// Such entries whose certificates turned out to hold no RSA key.
    withdrawn: Vec<usize>,
}

impl Reader<'_> {
    fn line(&mut self, line: &str, number: u64) -> Result<(), Fault> {
        let content = line.split('#').next().unwrap_or_default().trim_end();
        let without_0x =
            |text: &'_ str| text.strip_prefix("0x").or(text.strip_prefix("0X")).map(str::to_owned);
        if content.is_empty() {
            Ok(())
        } else if content.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("Modulus=")) {
            let digits = content[8..].trim_start();
            let key = match numbers::hex(without_0x(digits).as_deref().unwrap_or(digits)) {
                Some(value) => Key::Modulus(value),
                None if digits == "Wrong Algorithm type" || digits.starts_with("No modulus") => Key::NotRsa,
                None => return Err(Fault::new(number, "Modulus= is not followed by a hex number")),
            };
            self.announced = Some(self.entries.values.len());
            self.entries.add(key, number)
        } else if let Some(value) = without_0x(content).and_then(|digits| numbers::hex(&digits)) {
            self.entries.add(Key::Modulus(value), number)
        } else if let Some(value) = numbers::hex(content) {
            let (entry, has_letter) =
                (self.entries.values.len(), content.bytes().any(|byte| byte.is_ascii_alphabetic()));
            self.bare.numbers.push(Number { entry, line: number, digits: content.len() as u32, has_letter });
            self.entries.add(Key::Modulus(value), number)
        } else if let Some(key) = ssh::key(line) {
            self.entries.add(key.map_err(|cause| Fault::new(number, cause))?, number)
        } else if content.starts_with("-----END ")
            || content.contains("-----BEGIN ") && content.ends_with("-----")
        {
            Err(Fault::new(number, "a PEM block does not begin at the start of a line"))
        } else {
            let is_negative = content.strip_prefix('-').and_then(numbers::hex).is_some();
            let cause = if is_negative {
                "the value is below 2"
            } else {
                "the line is not a number, a PEM block or an OpenSSH public key"
            };
            self.first_stray.get_or_insert_with(|| Fault::new(number, cause));
            self.strays += 1;
            Ok(())
        }
    }

    /// `label` is what follows "BEGIN". A block runs into the next line where a file without a last line break was joined on.
    fn block(&mut self, label: &str, lines: &mut Lines) -> Result<(), Fault> {
        let mut next = Some(label.to_owned());
        while let Some(label) = next {
            let start = lines.number;
            let label = label
                .strip_suffix("-----")
                .ok_or_else(|| Fault::new(start, "the first line of a PEM block is damaged"))?;
            let (body, rest) = body(label, lines)?;
            self.add_block(label, &body, start)?;
            let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            next = rest.strip_prefix("-----BEGIN ").map(str::to_owned);
            if next.is_none() {
                self.line(rest, lines.number)?;
            }
        }
        self.has_blocks = true;
        Ok(())
    }

    fn add_block(&mut self, label: &str, body: &str, line: u64) -> Result<(), Fault> {
        let (announced, name) = (self.announced.take(), label.escape_debug());
        if label.contains("PRIVATE KEY") {
            return self.entries.add(Key::Private, line);
        } else if label.ends_with("PARAMETERS") || WITHOUT_KEYS.iter().any(|start| label.starts_with(start)) {
            self.entries.skipped.no_key += 1;
            return Ok(());
        }
        let fault =
            |cause: &str| Fault::new(line, format!("the PEM block \"{name}\" cannot be read: {cause}"));
        let der = BASE64_STANDARD.decode(body).map_err(|_| fault("its base64 is damaged"))?;
        let key = der::key(&der).map_err(fault)?;
        let is_in_block = |value: &BigUint| {
            let bytes = value.to_bytes_be();
            bytes.len() > MOST_DIGITS_IN_TEXT as usize / 2
                && der.windows(bytes.len()).any(|part| part == bytes)
        };
        match (&key, announced.and_then(|entry| Some((entry, self.entries.values.get(entry)?)))) {
            (Key::Modulus(value), Some((_, announced))) if value == announced => return Ok(()),
            // OpenSSL calls a DSA key's public value a modulus too.
            (Key::NotRsa, Some((entry, announced))) if is_in_block(announced) => self.withdrawn.push(entry),
            _ => (),
        }
        self.entries.add(key, line)
    }

    fn finish(mut self, radix: Option<Radix>) -> Result<Option<Radix>, Fault> {
        if let Some(fault) = self.first_stray.take().filter(|_| !self.has_blocks) {
            return Err(fault);
        }
        let is_text = |number: &mut Number| self.has_blocks && number.digits <= MOST_DIGITS_IN_TEXT;
        let text: Vec<usize> = self.bare.numbers.extract_if(.., is_text).map(|number| number.entry).collect();
        let radix = self.bare.radix(radix)?;
        if radix == Some(Radix::Decimal) {
            self.bare.make_decimal(&mut self.entries.values)?;
        }
        self.entries.skipped.text += self.strays + text.len();
        self.withdrawn.extend(text);
        self.withdrawn.sort_unstable();
        remove(&mut self.entries.values, &self.withdrawn);
        remove(&mut self.entries.places, &self.withdrawn);
        Ok(radix)
    }
}

/// Removes the items at these ascending indices.
fn remove<T>(items: &mut Vec<T>, indices: &[usize]) {
    let Some(&first) = indices.first() else { return };
    let tail = (first..).zip(items.split_off(first));
    items.extend(tail.filter(|(index, _)| indices.binary_search(index).is_err()).map(|(_, item)| item));
}

/// The base64 of the block that has just begun, and what follows its end on that line.
fn body(label: &str, lines: &mut Lines) -> Result<(String, String), Fault> {
    let (start, end, mut body) = (lines.number, format!("-----END {label}-----"), String::new());
    while let Some(line) = lines.next()? {
        if let Some(rest) = line.strip_prefix(&end) {
            return Ok((body, rest.into()));
        } else if line.starts_with("-----") {
            break;
        } else if body.len() > der::LONGEST {
            return Err(Fault::new(start, "the PEM block is over 1 MiB long"));
        } else if !line.starts_with('#') {
            body.extend(line.split_whitespace());
        }
    }
    Err(Fault::new(start, "the PEM block has no end"))
}
