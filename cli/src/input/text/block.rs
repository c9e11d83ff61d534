//! Blocks between BEGIN and END markers: PEM, OpenPGP's armour and RFC 4716. Their runs are read as any others. A block
//! only gives them its line, and says that a key was meant.

use super::symbols::{BREAK, contains, head, symbol, trimmed};
use crate::input::binary::sealed;
use crate::input::found::{Level, Standing, What};
use crate::input::numbers::span;

/// The labels that promise a public key.
const WITH_KEYS: [&str; 10] = [
    "CERTIFICATE",
    "X509 CERTIFICATE",
    "TRUSTED CERTIFICATE",
    "CERTIFICATE REQUEST",
    "NEW CERTIFICATE REQUEST",
    "PKCS7",
    "PUBLIC KEY",
    "RSA PUBLIC KEY",
    "SSH2 PUBLIC KEY",
    "PGP PUBLIC KEY BLOCK",
];

const DAMAGED: &str = "its base64 is damaged, or holds no key";

const LONGEST_LABEL: usize = 80;

/// Lines without digits in a row, after which a block is over.
const MOST_IDLE: usize = 16;

/// Digits that are too many for a mere example of a key: two lines of PEM.
pub const LEAST_MEANT: usize = 128;

/// Whether a text shows that some of it is left out, as an example does.
pub fn has_ellipsis(text: &[u8]) -> bool {
    contains(text, "...") || contains(text, "…")
}

pub struct Marker {
    /// Unless it is an END marker.
    pub label: Option<String>,
    pub len: usize,
}

impl Marker {
    /// PEM has five dashes, others have four, and some have lost two.
    pub fn at(text: &[u8]) -> Option<Self> {
        let dashes = |at: usize| span(head(&text[at..], 5), |byte| byte == b'-');
        let start = Some(dashes(0)).filter(|&count| count >= 3)?;
        let start = start + usize::from(text.get(start) == Some(&b' '));
        let word = ["BEGIN", "END"].into_iter().find(|word| text[start..].starts_with(word.as_bytes()))?;
        let (mut label, mut at) = (String::with_capacity(LONGEST_LABEL), start + word.len());
        while !text[at..].starts_with(b"---") {
            let (byte, next) =
                Some(symbol(text, at)).filter(|&(byte, _)| byte != b'\n' && label.len() < LONGEST_LABEL)?;
            // A form in a URL has a plus for each space.
            label.push(if matches!(byte, b'+' | BREAK) { ' ' } else { byte.into() });
            at = next;
        }
        Some(Self { label: (word == "BEGIN").then(|| label.trim().into()), len: at + dashes(at) })
    }
}

#[derive(Default)]
pub struct Block {
    pub line: u64,
    /// Whether its marker has a line of its own.
    pub is_plain: bool,
    label: String,
    /// That of RFC 4716, with a backslash at its end while it goes on.
    comment: Option<String>,
    digits: usize,
    idle: usize,
    has_object: bool,
    is_example: bool,
    is_encrypted: bool,
    damage: Option<String>,
}

impl Block {
    pub fn new(line: u64, is_plain: bool, label: String) -> Self {
        Self { line, is_plain, is_encrypted: label.contains("ENCRYPTED"), label, ..Self::default() }
    }

    /// Looks at a line, or the rest of one, that no run has taken. It says whether the block is still open.
    pub fn note_line(&mut self, line: &[u8]) -> bool {
        self.is_example |= has_ellipsis(line);
        self.is_encrypted |= contains(line, "4,ENCRYPTED");
        let text = |part: &[u8]| String::from_utf8_lossy(trimmed(part)).into_owned();
        if let Some(start) = self.comment.as_ref().and_then(|comment| comment.strip_suffix('\\')) {
            self.comment = Some(start.trim_end().to_owned() + &text(head(line, LEAST_MEANT)));
        } else if let Some(comment) = trimmed(line).strip_prefix(b"Comment:") {
            self.comment = Some(text(comment));
        }
        self.idle += 1;
        self.idle <= if self.is_plain { MOST_IDLE } else { MOST_IDLE / 4 }
    }

    /// DER starts with an M in base64. A key that the net finds behind something else does not make the block sound.
    pub fn note_digits(&mut self, digits: &[u8]) {
        if self.digits == 0
            && self.label.ends_with("CERTIFICATE")
            && digits.len() >= LEAST_MEANT
            && digits[0] != b'M'
        {
            self.damage = Some(DAMAGED.into());
        }
        (self.digits, self.idle) = (self.digits + digits.len(), 0);
    }

    /// What a find of one of its runs becomes. Damage waits for the end.
    pub fn take(&mut self, mut what: What) -> Option<What> {
        self.has_object |= what.is_object();
        match &mut what {
            What::Problem(_, cause) => {
                self.damage.get_or_insert_with(|| cause.to_string());
                return None;
            }
            What::Key(key) if self.label.contains("PRIVATE") => {
                return Some(What::Private(Some(key.modulus.clone())));
            }
            What::Key(key) => {
                key.standing = if self.is_plain { Standing::PlainBlock } else { Standing::Block };
                key.name = key.name.take().or_else(|| Some(self.comment.as_ref()?.trim_matches('"').into()));
            }
            _ => (),
        }
        Some(what)
    }

    /// What is left to say of it.
    pub fn close(self, has_end: bool) -> Option<What> {
        let (is_meant, has_key) = (self.digits >= LEAST_MEANT, WITH_KEYS.contains(&&*self.label));
        let cause = match self.damage {
            // Words in place of its digits make an example too.
            _ if self.is_example || !is_meant && (!self.is_plain || has_key && self.idle > 2) => return None,
            _ if self.is_plain && has_key && !has_end => "it has no end".into(),
            Some(cause) if has_key || self.label.contains("PRIVATE") => cause,
            _ if self.has_object => return None,
            _ if has_key => DAMAGED.into(),
            _ if is_meant && self.label == "PGP MESSAGE" => return Some(What::Sealed(sealed::OPENPGP)),
            _ if is_meant && self.is_encrypted => return Some(What::Sealed(sealed::PRIVATE_KEY)),
            _ if self.label.contains("PRIVATE") => return Some(What::Private(None)),
            _ => return Some(What::Keyless),
        };
        let cause = format!("the PEM block \"{}\" cannot be read: {cause}", self.label.escape_debug());
        Some(What::problem(Level::of(is_meant, self.is_plain), cause))
    }
}
