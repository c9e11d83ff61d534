//! Runs that say what they are once decoded, and the limits on joining their pieces.

use super::label;
use super::runs::{self, Alphabet, Run};
use super::scanner::Scanner;
use super::symbols::span;
use crate::input::found::{Level, What};
use crate::input::limits::{LONGEST_OBJECT, LONGEST_RUN};
use crate::input::{binary, content, numbers};

impl Scanner<'_> {
    /// Reads a DER object that starts here and ends with a piece. Its length says how far to go, over any gaps.
    pub fn der(&mut self, alphabet: Alphabet) -> bool {
        let outcome = self.reach(LONGEST_OBJECT, |text| {
            let (run, is_whole) = runs::der(text, alphabet);
            let len = run.len;
            ((run, is_whole), len)
        });
        let len = outcome.as_ref().map_or(LONGEST_OBJECT, |(run, _)| run.len);
        let bytes = outcome.filter(|(_, is_whole)| *is_whole).map(|(run, _)| run.bytes());
        match bytes.map(|bytes| (binary::is_signature(&bytes), binary::read_der(&bytes))) {
            Some((true, _)) => self.advance(len),
            Some((_, Ok((_, all)))) if !matches!(all[..], [What::Problem(..)]) => self.take(all, len),
            _ => {
                // The words that were looked at will be again. A few are of no account.
                if let Err(cause) = self.limits.waste(len.saturating_sub(runs::LONGEST_GAP)) {
                    self.add(What::problem(Level::Damaged, cause));
                }
                return false;
            }
        }
        true
    }

    /// Reads a run if it decodes to anything known. Unless it `is_opaque`, only how it starts can show that.
    pub fn encoded(&mut self, run: &Run, is_opaque: bool) -> bool {
        let bytes = run.bytes();
        let (is_encoding, is_text) = (content::is_encoding(&bytes), content::starts_with_text(&bytes));
        let mut all = match binary::with_exponent(&bytes) {
            Some(key) => vec![key],
            None if is_encoding || is_opaque || is_text => content::unpack(bytes, self.limits),
            None => return false,
        };
        // Random bytes may seem to start an object that is then damaged.
        if !is_encoding && !all.iter().any(|what| what.is_any_key() || matches!(what, What::Keyless)) {
            all.retain(|what| {
                matches!(what, What::Problem(Level::Broken | Level::Odd, _))
                    || is_text && matches!(what, What::Problem(Level::Damaged, _))
            });
        } else if all.is_empty() {
            all.push(What::problem(Level::Broken, "it is a piece of an encoded key"));
        }
        let is_read = !all.is_empty() && (!self.is_comment || all.iter().any(What::is_any_key));
        if is_read {
            self.take(all, run.len);
        }
        is_read
    }

    /// Reads hex that starts like an encoding, over as many lines as it is wrapped to.
    pub fn encoded_hex(&mut self) -> bool {
        let is_wrapped = self.may_join();
        let Some(run) = self.gather(LONGEST_OBJECT, |text| runs::hex(text, is_wrapped)) else {
            return self.refuse_run(LONGEST_OBJECT);
        };
        self.encoded(&run, false) || self.give_up(&run)
    }

    /// Adds what a run of this length holds, and moves past it.
    pub fn take(&mut self, all: Vec<What>, len: usize) {
        if all.iter().any(What::is_any_key) {
            self.record.note_key_label(label::before(self.window.behind(), false).id);
        }
        for mut what in all {
            match &mut what {
                What::Problem(level @ Level::Damaged, _) => *level = Level::Broken,
                What::Problem(Level::Slight, _) => continue,
                _ => (),
            }
            self.add(what);
        }
        self.advance(len);
    }

    /// The run that `join` makes of the text here, unless it takes more than `most` bytes.
    pub fn gather(&mut self, most: usize, join: impl Fn(&[u8]) -> Run) -> Option<Run> {
        self.reach(most, |text| {
            let run = join(text);
            let len = run.len;
            (run, len)
        })
    }

    /// Sees to it that the lines of a run that gave nothing are not joined again.
    pub fn give_up(&mut self, run: &Run) -> bool {
        self.joined_until = self.joined_until.max(self.window.position() + run.len as u64);
        false
    }

    /// Only a run that starts like an encoding may be longer than a number.
    pub fn longest_run(&self) -> usize {
        /// Digits that show it.
        const HEAD: usize = 128;
        let text = self.window.rest();
        let head = &text[..text.len().min(HEAD)];
        let is_hex = span(&head[runs::hex_prefix(head)..], numbers::is_hex_digit) > HEAD / 2;
        let bytes = Run::first(head, if is_hex { Alphabet::Hex } else { Alphabet::Base64 }).bytes();
        if content::is_encoding(&bytes) || !is_hex && content::starts_with_text(&bytes) {
            LONGEST_OBJECT
        } else {
            LONGEST_RUN
        }
    }

    pub fn refuse_run(&mut self, most: usize) -> bool {
        let len = self.window.rest().len().min(most);
        let cause = format!(
            "a run of digits is too long: it has over {} MiB, and a value at most 2^20 bits",
            most >> 20
        );
        self.too_long(cause, len);
        true
    }

    /// Whether the lines from here on have not been joined before.
    pub fn may_join(&self) -> bool {
        self.window.position() >= self.joined_until
    }
}
