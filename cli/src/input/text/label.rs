//! What the words before a run, or above its column, say that it is.

use super::symbols::is_quote;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Bytes that are looked at before a run.
const LONGEST: usize = 160;

/// How the names start of long values that are no keys.
const NO_KEYS: [&str; 9] = [
    "signature",
    "digest",
    "hash",
    "fingerprint",
    "thumbprint",
    "checksum",
    "integrity",
    "ciphervalue",
    "encrypted",
];

/// Words that make "modulus" speak of something else.
const ABOUT: [&str; 6] = ["bits", "size", "length", "len", "md5", "id"];

/// The other parts of OpenSSL's dumps of keys and parameters.
const IN_DUMPS: [&str; 16] = [
    "pub",
    "priv",
    "public",
    "private",
    "p",
    "q",
    "g",
    "a",
    "b",
    "prime",
    "exponent",
    "coefficient",
    "generator",
    "order",
    "seed",
    // The last parameter of PSS, above the signature.
    "trailer",
];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    None,
    /// One that says nothing known.
    Other,
    /// It says so in a word.
    Modulus,
    /// The letter of JWK and of textbooks.
    N,
    NoKey,
    /// No key if the value is laid out as in a dump.
    InDump,
}

impl Kind {
    pub fn is_modulus(self) -> bool {
        matches!(self, Self::Modulus | Self::N)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Label {
    pub kind: Kind,
    /// The same for the same words.
    pub id: u64,
    /// Whether a quote or a tag encloses the value.
    pub is_enclosed: bool,
}

/// The label that ends `behind`, as in `name: `, `"name": ["`, `name = ` or `<name>`. The line before a dump is its label
/// however it ends.
pub fn before(behind: &[u8], is_dump: bool) -> Label {
    let behind = &behind[behind.len().saturating_sub(LONGEST)..];
    let is_lead =
        |byte: u8| byte.is_ascii_whitespace() || is_quote(byte) || matches!(byte, b'\\' | b'[' | b'(' | b'|');
    let (text, lead) =
        behind.split_at(behind.iter().rposition(|&byte| !is_lead(byte)).map_or(0, |last| last + 1));
    let is_below = lead.contains(&b'\n');
    let is_attached = matches!(text, [.., b':' | b'='] | [.., b'>']) || is_dump && is_below;
    // YAML's `|-` and `>-`.
    let folded = text.strip_suffix(b"|-").or(text.strip_suffix(b">-"));
    let is_enclosed =
        lead.last().is_some_and(|&byte| is_quote(byte)) || text.ends_with(b">") && text.contains(&b'<');
    if !is_attached && folded.is_none() {
        return Label { is_enclosed, ..Label::default() };
    }
    let name = last_name(folded.unwrap_or(text));
    let mut hasher = DefaultHasher::new();
    name.trim_ascii().hash(&mut hasher);
    // A closing tag says nothing of what follows it.
    let kind = if name.starts_with(b"/") { Kind::None } else { kind(name) };
    Label { kind, id: hasher.finish(), is_enclosed }
}

/// Of several pairs on a line, only the last one's name counts.
fn last_name(text: &[u8]) -> &[u8] {
    let field = &text[text.iter().rposition(|byte| b"\n,;{<&".contains(byte)).map_or(0, |last| last + 1)..];
    let Some((b':' | b'=', name)) = field.split_last() else { return field };
    let is_one_of_several = name.contains(&b':') || name.contains(&b'=');
    let gap = name.trim_ascii_end().iter().rposition(|byte| b" \t:=".contains(byte));
    &field[gap.filter(|_| is_one_of_several).map_or(0, |gap| gap + 1)..]
}

pub fn kind(label: &[u8]) -> Kind {
    let label = String::from_utf8_lossy(label).to_ascii_lowercase();
    let words: Vec<&str> =
        label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_hash = |word: &str| {
        word.strip_prefix("sha").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_no_key =
        |word: &&str| *word == "sig" || is_hash(word) || NO_KEYS.iter().any(|start| word.starts_with(start));
    let is_in_dump = |word: &&str| IN_DUMPS.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()));
    let says_modulus = words.iter().any(|word| word.contains("modulus") || matches!(*word, "moduli" | "mod"));
    // A host or a file may be called anything.
    let is_name = label.contains(['.', '/', '@']);
    match words[..] {
        [.., "modulus"] => Kind::Modulus,
        _ if words.iter().any(is_no_key) && !is_name => Kind::NoKey,
        [.., last] if says_modulus && (!ABOUT.contains(&last) || label.contains('(')) => Kind::Modulus,
        [.., "n"] | ["n", "hex" | "dec"] => Kind::N,
        [first, ..] if is_in_dump(&first) || first.ends_with("exponent") => Kind::InDump,
        _ => Kind::Other,
    }
}
