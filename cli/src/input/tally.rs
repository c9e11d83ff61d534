//! The last stage: what has been decided becomes an event, or is only counted.

use super::event::{Event, Options, Sink, Skipped};
use super::found::{Found, Key, Level, What};
use super::numbers::MOST_BITS;
use super::sieve;
use num_bigint::BigUint;
use std::ops::ControlFlow;

pub struct Tally<'a> {
    options: Options,
    skipped: &'a mut Skipped,
    sink: Sink<'a>,
    flow: ControlFlow<()>,
    text: usize,
    has_block: bool,
    /// Whether there was anything but text.
    has_content: bool,
}

impl<'a> Tally<'a> {
    pub fn new(options: Options, skipped: &'a mut Skipped, sink: Sink<'a>) -> Self {
        let flow = ControlFlow::Continue(());
        Self { options, skipped, sink, flow, text: 0, has_block: false, has_content: false }
    }

    /// Says whether to read on.
    pub fn add(&mut self, Found { line, what, .. }: Found) -> ControlFlow<()> {
        self.flow?;
        self.has_content |= !matches!(what, What::Text(_));
        let is_last = matches!(what, What::Problem(Level::Endless, _)) && !self.options.keeps_going;
        if let Some(event) = self.event(what) {
            self.flow = (self.sink)(line, event);
        }
        if is_last {
            self.flow = ControlFlow::Break(());
        }
        self.flow
    }

    fn event(&mut self, what: What) -> Option<Event> {
        match what {
            What::Key(key) => return Some(entry(key)),
            What::Candidate(value) => return Some(Event::Candidate(value)),
            What::Private(Some(value)) if (u128::BITS.into()..=MOST_BITS).contains(&value.bits()) => {
                return Some(Event::Candidate(value));
            }
            What::Sealed(advice) => return Some(Event::Sealed(advice)),
            What::Problem(Level::Odd, cause) => return Some(Event::Warning(cause.into())),
            What::Problem(_, cause) => return Some(Event::Fault(cause.into())),
            What::NotRsa(_) => self.skipped.not_rsa += 1,
            What::Private(_) => self.skipped.private += 1,
            What::Keyless => self.skipped.no_key += 1,
            What::Block => self.has_block = true,
            What::Text(_) | What::Number(_) => self.text += 1,
        }
        None
    }

    pub fn finish(self) {
        match (self.has_content, self.has_block) {
            (false, _) if self.options.is_in_folder => self.skipped.files += 1,
            (false, _) => _ = (self.sink)(1, Event::Warning("the file holds nothing like a key".into())),
            (true, true) => self.skipped.text += self.text,
            (true, false) => self.skipped.other_text += self.text,
        }
    }
}

fn entry(Key { modulus, name, .. }: Key) -> Event {
    match modulus.bits() {
        ..2 => Event::Fault(format!("the value {modulus} is below 2")),
        bits if bits > MOST_BITS => {
            Event::Fault(format!("the value has {bits} bits, which is more than 2^20"))
        }
        _ => Event::Entry { objection: objection(&modulus), modulus, name },
    }
}

/// Why a value is no RSA modulus, if that is quick to see. Those of one word are toys, and may have small primes.
fn objection(value: &BigUint) -> Option<String> {
    match u64::try_from(value) {
        _ if !value.bit(0) => Some("it is even".into()),
        Ok(3 | 17 | 65537) => Some("it is a usual exponent".into()),
        Ok(_) => None,
        Err(_) => sieve::tiny_prime(value).map(|prime| format!("{prime} divides it")),
    }
}
