//! What the command prints: a line for each finding, and the summary.

use crate::audit::{Finding, Findings};
use crate::input::{Entries, Place, Radix};
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

/// Whether a character could end a line or a field, for any reader.
fn breaks_lines(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

/// The name as it was given, but with such characters escaped.
fn escaped(path: &Path) -> Vec<u8> {
    let mut name = Vec::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            name.extend(if breaks_lines(c) { c.escape_default().to_string() } else { c.to_string() }.bytes());
        }
        name.extend(chunk.invalid());
    }
    name
}

/// The name for a message.
pub fn shown(path: &Path) -> String {
    String::from_utf8_lossy(&escaped(path)).into()
}

pub struct Printer<'a> {
    pub paths: &'a [&'a Path],
    pub places: &'a [Place],
    pub is_json: bool,
}

impl Printer<'_> {
    pub fn print(&self, out: &mut impl Write, entry: usize, finding: Finding) -> io::Result<()> {
        self.place(out, entry)?;
        match (finding, self.is_json) {
            (Finding::Shared(factor), false) => writeln!(out, "\tshared\t{factor:x}"),
            (Finding::Shared(factor), true) => writeln!(out, r#","kind":"shared","factor":"{factor:x}"}}"#),
            (Finding::Duplicate(other), is_json) => {
                write!(
                    out,
                    "{}",
                    if is_json { r#","kind":"duplicate","same_as":"# } else { "\tduplicate\t" }
                )?;
                self.place(out, other)?;
                writeln!(out, "{}", if is_json { "}}" } else { "" })
            }
        }
    }

    /// In JSON it leaves an object open.
    fn place(&self, out: &mut impl Write, entry: usize) -> io::Result<()> {
        let Place { file, line } = self.places[entry];
        let path = self.paths[file as usize];
        if self.is_json {
            let name = serde_json::Value::from(path.to_string_lossy()).to_string();
            let escape =
                |c: char| if breaks_lines(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
            return write!(out, r#"{{"file":{},"line":{line}"#, name.chars().map(escape).collect::<String>());
        }
        out.write_all(&escaped(path))?;
        write!(out, ":{line}")
    }
}

fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// How bare numbers were read, and what was left out. Each line ends in a line break.
pub fn sources(entries: &Entries, paths: &[&Path]) -> String {
    /// Files that are named for each radix.
    const MOST_NAMED: usize = 8;
    let mut text = String::new();
    for (radix, word) in [(Radix::Hex, "hex"), (Radix::Decimal, "decimal")] {
        let files: Vec<_> =
            paths.iter().zip(&entries.radices).filter(|(_, used)| **used == Some(radix)).collect();
        let mut names: Vec<_> = files.iter().take(MOST_NAMED).map(|(path, _)| shown(path)).collect();
        names.extend((files.len() > MOST_NAMED).then(|| format!("and {} more", files.len() - MOST_NAMED)));
        if !names.is_empty() {
            _ = writeln!(text, "bare numbers read as {word} in {}", names.join(", "));
        }
    }
    let skipped = &entries.skipped;
    let kinds = [
        (skipped.not_rsa, "key that is not RSA", "keys that are not RSA"),
        (skipped.private, "private key", "private keys"),
        (skipped.no_key, "PEM block without a key", "PEM blocks without a key"),
        (skipped.text, "line of text beside PEM blocks", "lines of text beside PEM blocks"),
    ];
    let parts: Vec<_> =
        kinds.into_iter().filter(|kind| kind.0 > 0).map(|(n, one, many)| count(n, one, many)).collect();
    if !parts.is_empty() {
        _ = writeln!(text, "skipped {}", parts.join(", "));
    }
    text
}

/// For the first `own` entries, which are not from `--against`.
pub fn summary(entries: &Entries, paths: &[&Path], own: usize, findings: &Findings) -> String {
    let shared = findings.iter().filter(|(_, finding)| matches!(finding, Finding::Shared(_))).count();
    let (duplicates, others) = (findings.iter().count() - shared, entries.places.len() - own);
    let against = if others > 0 { format!(" against {others} more") } else { String::new() };
    format!(
        "{}checked {}{against}: {shared} with a shared factor, {}",
        sources(entries, paths),
        count(own, "entry", "entries"),
        count(duplicates, "duplicate", "duplicates")
    )
}
