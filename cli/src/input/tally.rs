//! The last stage: what has been decided becomes an event, or is only counted.

use super::event::{Event, Options, Sink, Skipped};
use super::found::{Found, Key, Level, What};
use super::numbers::{MOST_BITS, TOO_LONG};
use super::sieve;
use std::ops::ControlFlow;

#[derive(Default)]
pub struct Tally {
    text: usize,
    has_block: bool,
    /// Whether there was anything but text.
    has_content: bool,
}

impl Tally {
    /// Says whether to read on. A number that is too long may have no end.
    pub fn add(
        &mut self,
        found: Found,
        options: Options,
        skipped: &mut Skipped,
        sink: Sink,
    ) -> ControlFlow<()> {
        self.has_content |= !matches!(found.what, What::Text);
        let mut tell = |event| sink(found.line, event);
        match found.what {
            What::Key(key) => tell(entry(key))?,
            What::Candidate(value) => tell(Event::Candidate(value))?,
            What::Sealed(advice) => tell(Event::Sealed(advice))?,
            What::Problem(Level::Warning, cause) => tell(Event::Warning(cause))?,
            What::Problem(_, cause) if cause == TOO_LONG && !options.keeps_going => {
                return tell(Event::Fault(cause)).map_continue(|()| ControlFlow::Break(()))?;
            }
            What::Problem(_, cause) => tell(Event::Fault(cause))?,
            What::NotRsa(_) => skipped.not_rsa += 1,
            What::Private => skipped.private += 1,
            What::Keyless => skipped.no_key += 1,
            What::Block => self.has_block = true,
            What::Text | What::Number(_) => self.text += 1,
        }
        ControlFlow::Continue(())
    }

    pub fn finish(self, options: Options, skipped: &mut Skipped, sink: Sink) {
        match (self.has_content, self.has_block) {
            (false, _) if options.is_in_folder => skipped.files += 1,
            (false, _) => _ = sink(1, Event::Warning("the file holds nothing like a key".into())),
            (true, true) => skipped.text += self.text,
            (true, false) => skipped.other_text += self.text,
        }
    }
}

/// Values of one word are toys, and may have small primes.
fn entry(Key { modulus, name, .. }: Key) -> Event {
    let objection = match u64::try_from(&modulus) {
        Ok(0 | 1) => return Event::Fault(format!("the value {modulus} is below 2")),
        _ if modulus.bits() > MOST_BITS => return Event::Fault(TOO_LONG.into()),
        _ if !modulus.bit(0) => Some("it is even".into()),
        Ok(3 | 17 | 65537) => Some("it is a usual exponent".into()),
        Ok(_) => None,
        Err(_) => sieve::tiny_prime(&modulus).map(|prime| format!("{prime} divides it")),
    };
    Event::Entry { modulus, name, objection }
}
