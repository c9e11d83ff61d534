//! What the scanners find, before the whole file has been seen.

use super::numbers::{self, MOST_DIGITS_IN_TEXT, Radix};
use super::sieve;
use num_bigint::BigUint;
use std::borrow::Cow;

pub struct Found {
    pub line: u64,
    /// The same for all finds of one JSON object, and 0 before the first.
    pub record: u64,
    pub what: What,
}

pub type Out<'a> = &'a mut dyn FnMut(Found);

pub enum What {
    Key(Key),
    Number(Number),
    /// A number that has passed the sieve.
    Candidate(BigUint),
    /// With its modulus, if it is RSA and not encrypted.
    Private(Option<BigUint>),
    /// A key of another kind than RSA, with its public value if OpenSSL would print that as a modulus.
    NotRsa(Vec<u8>),
    /// An object that need not hold a key, such as a CRL.
    Keyless,
    /// The start of a PEM block that has lines of its own.
    Block,
    /// A line that holds nothing else, and what is wrong with it if it stands in a list.
    Text(&'static str),
    /// What cannot be looked into, and how to open it.
    Sealed(&'static str),
    Problem(Level, Cow<'static, str>),
}

impl What {
    pub fn key(modulus: BigUint, form: Form, name: Option<String>) -> Self {
        Self::Key(Key { modulus, name, form, standing: Standing::Embedded })
    }

    /// If the value, which has these digits, passes the sieve.
    pub fn candidate(value: BigUint, digits: &[u8]) -> Option<Self> {
        sieve::passes(&value, digits).then_some(Self::Candidate(value))
    }

    /// What is left of it for the net.
    pub fn demoted(self) -> Option<Self> {
        match self {
            Self::Key(Key { modulus, .. }) => Self::candidate(modulus.clone(), &modulus.to_bytes_be()),
            Self::Number(number) if number.digits.len() as u64 > *sieve::BITS.end() || !number.is_long() => {
                None
            }
            Self::Number(number) => Self::candidate(number.value()?, &number.digits),
            what => matches!(what, Self::Candidate(_) | Self::Private(Some(_))).then_some(what),
        }
    }

    /// What is left of it where the user sees no lines, and so no list.
    pub fn without_lines(self) -> Option<Self> {
        match self {
            Self::Number(_)
            | Self::Text(_)
            | Self::Block
            | Self::Problem(Level::Stub | Level::Endless, _) => self.demoted(),
            Self::Key(key) if key.standing == Standing::Listed => {
                Some(Self::Key(Key { standing: Standing::Embedded, ..key }))
            }
            what => Some(what),
        }
    }

    pub fn problem(level: Level, cause: impl Into<Cow<'static, str>>) -> Self {
        Self::Problem(level, cause.into())
    }

    /// Whether it shows that some bytes were understood.
    pub fn is_object(&self) -> bool {
        use What::*;
        matches!(self, Key(_) | Private(_) | NotRsa(_) | Keyless | Sealed(_))
    }
}

pub struct Key {
    pub modulus: BigUint,
    pub name: Option<String>,
    pub form: Form,
    pub standing: Standing,
}

/// The bare moduli come first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Form {
    /// A number in a list or a table.
    Number,
    /// `Modulus=`, which OpenSSL prints before the block that it belongs to.
    ModulusLine,
    /// A field that is called a modulus in a word.
    Field,
    /// A number that is called `n`, as much else is.
    Letter,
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

/// Digits that may be a modulus and may be anything else.
pub struct Number {
    pub digits: Vec<u8>,
    /// If they show it.
    pub radix: Option<Radix>,
    pub name: Option<String>,
    pub column: Column,
}

impl Number {
    pub fn is_long(&self) -> bool {
        self.digits.len() > MOST_DIGITS_IN_TEXT
    }

    /// In the radix that its own digits suggest.
    pub fn value(&self) -> Option<BigUint> {
        numbers::parse(&self.digits, self.radix.unwrap_or(Radix::likely(&self.digits))).ok()
    }
}

/// Numbers that stand alike, and so are all moduli or all something else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Column {
    /// Each has a line to itself.
    Alone,
    /// A table's header says that they are moduli.
    Headed,
    /// Each has so many long numbers before it in its row.
    Nth(u8),
    /// Each follows a name with this hash, as in `name: ` or `name = `.
    Assigned(u8),
}

/// How sure it is that a key was meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    /// It says that it is a key, and stands by itself.
    Damaged,
    /// The same, but too little is left to tell it from an example.
    Stub,
    /// It starts like a key, within other text.
    Broken,
    /// It starts like a key, within other bytes.
    Odd,
    /// A line of digits that is longer than any value.
    Endless,
}

impl Level {
    pub fn of(is_meant: bool, stands_alone: bool) -> Self {
        match (is_meant, stands_alone) {
            (false, _) => Self::Stub,
            (true, true) => Self::Damaged,
            (true, false) => Self::Broken,
        }
    }
}
