//! One entry for a key that one record gives in several forms: a dump and its PEM, a JWK's `n` and `x5c`.
//!
//! The same key in the same form again is another entry, as in a bundle or a JWKS that repeats it.

use super::found::{Form, Found, Key, Out, Standing, Text, What};
use super::numbers::MOST_DIGITS_IN_TEXT;
use std::collections::VecDeque;

/// Finds that wait for a twin. A record has a few keys.
const MOST_HELD: usize = 256;

/// How a key was written: its form, its depth in JSON, and whether it was in a PEM block.
type Shape = (Form, usize, bool);

fn shape(key: &Key) -> Shape {
    (key.form, key.depth, matches!(key.standing, Standing::Block | Standing::PlainBlock))
}

/// Whether it is a labelled modulus in plain text, whose record is not marked.
fn is_dump(key: &Key) -> bool {
    key.form == Form::Field && key.depth == 0
}

#[derive(Default)]
pub struct Twins {
    /// From the first key of the latest record on, each with the shapes of the twins that it has taken in.
    held: VecDeque<(Found, Vec<Shape>)>,
    record: u64,
}

impl Twins {
    pub fn add(&mut self, found: Found, out: Out) {
        let Found { line, what } = found;
        if let What::NotRsa(public) | What::UnknownKind(_, public) = &what {
            self.withdraw(public);
        }
        let what = match what {
            What::Key(key) => {
                if let Some(index) = self.twin_of(&key) {
                    return self.merge(index, key, line);
                }
                if std::mem::replace(&mut self.record, key.record) != key.record {
                    self.flush(out);
                }
                What::Key(key)
            }
            // However long a dump is, its PEM is still to come.
            What::Text(Text::Words)
                if self
                    .keys()
                    .next()
                    .is_some_and(|(_, key)| is_dump(key) || key.form == Form::ModulusLine) =>
            {
                return out(Found { line, what });
            }
            what if self.held.is_empty() => return out(Found { line, what }),
            what => what,
        };
        self.held.push_back((Found { line, what }, Vec::new()));
        if self.held.len() > MOST_HELD {
            self.held.pop_front().into_iter().for_each(|(found, _)| out(found));
        }
    }

    pub fn flush(&mut self, out: Out) {
        self.held.drain(..).for_each(|(found, _)| out(found));
    }

    /// The held keys and their indices, from the latest.
    fn keys(&self) -> impl Iterator<Item = (usize, &Key)> {
        self.held.iter().enumerate().rev().filter_map(|(index, (found, _))| match &found.what {
            What::Key(key) => Some((index, key)),
            _ => None,
        })
    }

    fn twin_of(&self, key: &Key) -> Option<usize> {
        let (between, (index, held)) =
            self.keys().enumerate().find(|(_, (_, held))| held.modulus == key.modulus)?;
        let shapes = &self.held[index].1;
        let is_twin = if held.standing.is_plain() && key.standing.is_plain() {
            let has_block = shapes.iter().any(|&(_, _, is_in_block)| is_in_block);
            held.form == Form::ModulusLine && key.standing == Standing::PlainBlock && !has_block
        } else {
            held.record == key.record || between == 0 && (is_dump(held) || is_dump(key))
        };
        (is_twin && shape(held) != shape(key) && !shapes.contains(&shape(key))).then_some(index)
    }

    fn merge(&mut self, index: usize, key: Key, line: u64) {
        let (Found { what: What::Key(held), line: own_line }, shapes) = &mut self.held[index] else { return };
        shapes.extend([shape(held), shape(&key)]);
        held.name = held.name.take().or(key.name);
        // An entry stands where its plain form does.
        if key.standing.is_plain() && !held.standing.is_plain() {
            (*own_line, held.standing, held.form) = (line, key.standing, key.form);
            let moved = self.held.remove(index);
            self.held.extend(moved);
        }
    }

    /// OpenSSL calls a DSA key's public value a modulus too.
    fn withdraw(&mut self, public: &[u8]) {
        let is_its_value = |(_, key): &(usize, &Key)| {
            key.form == Form::ModulusLine
                && key.modulus.bits() > 4 * MOST_DIGITS_IN_TEXT as u64
                && memchr::memmem::find(public, &key.modulus.to_bytes_be()).is_some()
        };
        let last = self.keys().next().filter(is_its_value).map(|(index, _)| index);
        last.and_then(|index| self.held.remove(index));
    }
}
