//! One entry for a key that one record gives in several forms: a dump and its PEM, a JWK's `n` and `x5c`.
//!
//! The same key in the same form again is another entry, as in a bundle or a JWKS that repeats it.

use super::found::{Form, Found, Key, Out, Standing, What};
use std::collections::VecDeque;

/// Keys that wait for a twin. A record has a few.
const MOST_HELD: usize = 16;

/// A bit for how a key was written: its form, and whether it was in a PEM block.
fn shape(key: &Key) -> u32 {
    1 << (2 * key.form as u32 + u32::from(matches!(key.standing, Standing::Block | Standing::PlainBlock)))
}

/// Whether it is a PEM block or the `Modulus=` before that, where an entry stands if it has one.
fn is_plain(key: &Key) -> bool {
    key.form == Form::ModulusLine || key.standing == Standing::PlainBlock
}

struct Held {
    line: u64,
    record: u64,
    key: Key,
    /// Its own, and those of its twins.
    shapes: u32,
}

/// The latest keys.
#[derive(Default)]
pub struct Twins(VecDeque<Held>);

impl Twins {
    pub fn add(&mut self, Found { line, record, what }: Found, out: Out) {
        match what {
            What::Key(key) => return self.add_key(Held { line, record, shapes: shape(&key), key }, out),
            // OpenSSL calls a DSA key's public value a modulus too.
            What::NotRsa(ref public) => {
                let last = self.0.back().map(|held| &held.key).filter(|key| key.form == Form::ModulusLine);
                if last.is_some_and(|key| {
                    key.modulus.bits() > u64::BITS.into() && public.ends_with(&key.modulus.to_bytes_be())
                }) {
                    self.0.pop_back();
                }
            }
            _ => (),
        }
        out(Found { line, record, what });
    }

    fn add_key(&mut self, new: Held, out: Out) {
        let same = self.0.iter_mut().rev().enumerate().find(|(_, held)| held.key.modulus == new.key.modulus);
        if let Some((between, held)) =
            same.filter(|(_, held)| held.record == new.record && held.shapes & new.shapes == 0)
        {
            // A modulus is printed beside its key with no mark of a record around them.
            let is_bare = |key: &Key| key.standing == Standing::Embedded && key.form <= Form::Letter;
            let is_printed = between == 0
                && (is_bare(&held.key) || is_bare(&new.key) && new.key.form != Form::ModulusLine);
            if is_printed || held.line == new.line || new.record > 0 && !is_plain(&new.key) {
                held.shapes |= new.shapes;
                if is_printed && is_plain(&new.key) && !is_plain(&held.key) {
                    (held.line, held.key.form, held.key.standing) =
                        (new.line, new.key.form, new.key.standing);
                }
                return held.key.name = held.key.name.take().or(new.key.name);
            }
        }
        self.0.push_back(new);
        self.release(MOST_HELD, out);
    }

    /// Passes on all but the latest keys.
    pub fn release(&mut self, kept: usize, out: Out) {
        for Held { line, record, key, .. } in self.0.drain(..self.0.len().saturating_sub(kept)) {
            out(Found { line, record, what: What::Key(key) });
        }
    }
}
