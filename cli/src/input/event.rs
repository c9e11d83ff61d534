//! What the reader is told, and what it tells.

use super::numbers::Radix;
use num_bigint::BigUint;
use std::ops::ControlFlow;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Of bare numbers.
    pub radix: Option<Radix>,
    /// Whether the file was only met in a folder, and so need not be about keys.
    pub is_in_folder: bool,
    /// Whether to read on behind a number that is too long.
    pub keeps_going: bool,
    /// Whether to look for the names of keys.
    pub wants_names: bool,
}

/// What a line of a file turns out to start.
#[derive(Debug, PartialEq)]
pub enum Event {
    /// The modulus is at least 2, and has at most 2^20 bits. An objection says why it cannot be that of an RSA key.
    Entry { modulus: BigUint, name: Option<String>, objection: Option<String> },
    /// A number that could be a modulus. It may come several times, and as an entry too.
    Candidate(BigUint),
    /// Why an entry cannot be read.
    Fault(String),
    /// Why something that may be a key is not checked.
    Warning(String),
    /// What is encrypted or packed, and how to open it.
    Sealed(&'static str),
}

/// Takes a line's number and its event, and may stop the reading.
pub type Sink<'a> = &'a mut dyn FnMut(u64, Event) -> ControlFlow<()>;

/// Counts of what is rightly neither an entry nor a candidate.
#[derive(Default)]
pub struct Skipped {
    pub not_rsa: usize,
    /// Those that show no RSA modulus.
    pub private: usize,
    /// PEM blocks and DER objects.
    pub no_key: usize,
    /// Lines beside PEM blocks.
    pub text: usize,
    /// Lines in files without such blocks.
    pub other_text: usize,
    /// In folders, those with nothing like a key.
    pub files: usize,
}
