//! What the scanners find, before the whole file has been seen.

use super::Radix;
use num_bigint::BigUint;
use std::borrow::Cow;

pub struct Found {
    pub line: u64,
    pub what: What,
}

pub type Out<'a> = &'a mut dyn FnMut(Found);

pub enum What {
    Key(Key),
    Number(Number),
    /// A key of another kind than RSA, with its public value if OpenSSL would print that as a modulus.
    NotRsa(Vec<u8>),
    /// The same of an algorithm that is not known, with its name.
    UnknownKind(String, Vec<u8>),
    /// With its modulus, if it is RSA and not encrypted.
    Private(Option<BigUint>),
    /// An object that never holds a key, such as a CRL.
    Keyless,
    /// The start of a PEM block. A plain one has lines of its own.
    Block {
        is_plain: bool,
    },
    /// A line that holds nothing else.
    Text(Text),
    Problem(Level, Cause),
}

pub type Cause = Cow<'static, str>;

impl What {
    pub fn key(modulus: BigUint, form: Form, name: Option<String>) -> Self {
        Self::Key(Key { modulus, name, form, standing: Standing::Embedded, record: 0, depth: 0 })
    }

    pub fn problem(level: Level, cause: impl Into<Cause>) -> Self {
        Self::Problem(level, cause.into())
    }

    pub fn is_any_key(&self) -> bool {
        matches!(self, Self::Key(_) | Self::NotRsa(_) | Self::UnknownKind(..) | Self::Private(_))
    }
}

pub struct Key {
    pub modulus: BigUint,
    pub name: Option<String>,
    pub form: Form,
    pub standing: Standing,
    /// Keys of one line, or of one JSON record, have the same number here.
    pub record: u64,
    /// The JSON objects around it.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A number with `0x`, or a key of SSH's protocol 1.
    Number,
    /// `Modulus=`, which OpenSSL prints before the block that it belongs to.
    ModulusLine,
    /// A modulus that a label or its neighbours show to be one.
    Field,
    Certificate,
    PublicKey,
    Ssh,
    OpenPgp,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// It has a line of its own in a list.
    Listed,
    /// It is in a PEM block that has lines of its own.
    PlainBlock,
    /// It is in a PEM block within other text.
    Block,
    Embedded,
}

impl Standing {
    /// Two such keys are two entries, wherever they stand.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Listed | Self::PlainBlock)
    }
}

/// Digits that may be a modulus and may be text.
pub struct Number {
    pub digits: Vec<u8>,
    /// If they show it.
    pub radix: Option<Radix>,
    pub name: Option<String>,
    /// Whether it has a line to itself. Otherwise it is a table's cell.
    pub is_alone: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Text {
    Words,
    /// It starts like a number, and so is no title.
    NearNumber,
    Negative,
    /// A whole file that is no text.
    Binary,
}

/// When a problem is a fault. Otherwise it is a warning.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    /// Always: an entry is damaged.
    Damaged,
    /// But beside plain PEM blocks: a key within other text is damaged.
    Broken,
    /// But beside any PEM blocks or in a folder: something may be a key.
    Unknown,
    /// Never.
    Odd,
    /// Never, and it is too small to hide a key. In a run it is not even named.
    Slight,
}
