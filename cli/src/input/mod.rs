//! Reading entries from whatever a file turns out to hold, as a stream. docs/key-forms.md says what is read.
//!
//! [`content`] tells gzip, [`binary`] objects and [`text`] apart. The scanner of text decodes the runs of base64 and hex
//! in it and gives them back to `content`, so JSON, CSV, YAML and the like need no parser. All that is [`found`] then
//! passes two stages: [`twins`] makes one entry of a key that a record gives twice, and [`ledger`] decides what depends
//! on the whole file.

mod binary;
mod content;
mod found;
mod ledger;
mod limits;
mod numbers;
mod text;
mod twins;
mod window;

pub use numbers::Radix;

use num_bigint::BigUint;
use std::io::Read;
use std::ops::ControlFlow;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Of bare numbers.
    pub radix: Option<Radix>,
    /// Whether the file was only met in a folder, and so need not be about keys.
    pub is_in_folder: bool,
    /// Whether to read on behind a record that is too long.
    pub keeps_going: bool,
}

/// What a line of a file turns out to start.
#[derive(Debug, PartialEq)]
pub enum Event {
    /// The modulus is at least 2, and has at most 2^20 bits. An objection says why it cannot be that of an RSA key.
    Entry { modulus: BigUint, name: Option<String>, objection: Option<String> },
    /// The modulus of a private key, which is no entry.
    Private(BigUint),
    /// Why an entry cannot be read.
    Fault(String),
    /// Why something that may be a key is not checked.
    Warning(String),
}

/// Takes a line's number and its event, and may stop the reading. Entries come in the order of their lines.
pub type Sink<'a> = &'a mut dyn FnMut(u64, Event) -> ControlFlow<()>;

/// Counts of what is rightly no entry.
#[derive(Default)]
pub struct Skipped {
    pub not_rsa: usize,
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

/// Gives `sink` all that is in `file`, and returns the radix of its bare numbers if it has any.
pub fn read(file: impl Read, options: Options, skipped: &mut Skipped, sink: Sink) -> Option<Radix> {
    let limits = limits::Limits::new(options);
    let (mut twins, mut ledger) = (twins::Twins::default(), ledger::Ledger::new(&limits, skipped, sink));
    let mut window = window::Window::new(limits.counted(file));
    content::read(&mut window, &limits, &mut |found| twins.add(found, &mut |found| ledger.add(found)));
    twins.flush(&mut |found| ledger.add(found));
    ledger.finish()
}
