//! Reading entries and candidates from whatever a file holds, as a stream. docs/key-forms.md says what is read.
//!
//! Each stage knows only the next. [`layers`] takes the bytes through the [`binary`] and [`text`] scanners, whose exact
//! decoders give keys, and whose nets give every other number that passes the [`sieve`]. Of all that is [`found`], the
//! [`ledger`] decides what depends on the whole file, [`twins`] makes one entry of a key that a record gives twice, and
//! the [`tally`] turns the rest into events and counts.

mod binary;
mod columns;
mod event;
mod found;
mod layers;
mod ledger;
mod limits;
mod numbers;
mod sieve;
mod tally;
mod text;
mod twins;
mod unpack;
mod window;

pub use event::{Event, Options, Sink, Skipped};
pub use numbers::Radix;

use std::io::Read;

/// Gives `sink` all that is in `file`, and returns the radix of its bare numbers if it has any.
pub fn read(file: impl Read, options: Options, skipped: &mut Skipped, sink: Sink) -> Option<Radix> {
    let limits = limits::Limits::default();
    let (mut ledger, mut twins) = (ledger::Ledger::new(options), twins::Twins::default());
    let mut tally = tally::Tally::new(options, skipped, sink);
    let mut count = |found| {
        if tally.add(found).is_break() {
            limits.stop();
        }
    };
    let mut merge = |found| twins.add(found, &mut count);
    let mut window = window::Window::new(limits.counted(file));
    layers::Layer::of_file(&limits, options).read(&mut window, &mut |found| ledger.add(found, &mut merge));
    let radix = ledger.finish(&mut merge);
    twins.release(0, &mut count);
    tally.finish();
    radix
}
