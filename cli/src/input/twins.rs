//! One entry for a key that one record gives in several forms: a dump and its PEM, a JWK's `n` and `x5c`.
//!
//! The same key in the same form again is another entry, as in a bundle or a JWKS that repeats it.

use super::found::{Form, Found, Key, Out, Standing, What};
use super::numbers::MOST_DIGITS_IN_TEXT;
use std::collections::VecDeque;

/// Finds that wait for a twin. A record has a few keys, and a dump a few dozen lines before its PEM.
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
                let Some(key) = self.merge(key, line) else { return };
                if std::mem::replace(&mut self.record, key.record) != key.record {
                    self.flush(out);
                }
                What::Key(key)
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

    /// Gives the key back unless a held one takes it in.
    fn merge(&mut self, key: Key, line: u64) -> Option<Key> {
        let mut is_last = true;
        for (found, shapes) in self.held.iter_mut().rev() {
            is_last &= !matches!(found.what, What::Number(_));
            let What::Key(held) = &mut found.what else { continue };
            if held.modulus != key.modulus {
                is_last = false;
                continue;
            } else if shape(held) == shape(&key) || shapes.contains(&shape(&key)) {
                break;
            }
            let is_announced = held.form == Form::ModulusLine && key.standing == Standing::PlainBlock;
            let is_twin = match held.standing.is_plain() && key.standing.is_plain() {
                true => is_announced && !shapes.iter().any(|&(_, _, is_in_block)| is_in_block),
                false => held.record == key.record || is_last && (is_dump(held) || is_dump(&key)),
            };
            if !is_twin {
                break;
            }
            shapes.extend([shape(held), shape(&key)]);
            // An entry stands where its plain form does.
            if key.standing.is_plain() && !held.standing.is_plain() && is_last {
                (found.line, held.standing, held.form) = (line, key.standing, key.form);
            }
            held.name = held.name.take().or(key.name);
            return None;
        }
        Some(key)
    }

    /// OpenSSL calls a DSA key's public value a modulus too.
    fn withdraw(&mut self, public: &[u8]) {
        let is_its_value = |key: &Key| {
            let bytes = key.modulus.to_bytes_be();
            bytes.len() > MOST_DIGITS_IN_TEXT / 2 && memchr::memmem::find(public, &bytes).is_some()
        };
        let last = self.held.iter().rposition(|(found, _)| matches!(found.what, What::Key(_)));
        if let Some(last) = last
            && let What::Key(key) = &self.held[last].0.what
            && key.form == Form::ModulusLine
            && is_its_value(key)
        {
            self.held.remove(last);
        }
    }
}
