//! Reading entries from whatever a file turns out to hold.

mod der;
mod lines;
mod numbers;
mod ssh;
mod text;

pub use numbers::Radix;

use crate::memory::{Budget, size_of};
use num_bigint::BigUint;
use std::io::{self, Read};

/// The longest value.
const MOST_BITS: u64 = 1 << 20;

/// Where an entry starts.
#[derive(Clone, Copy)]
pub struct Place {
    /// Files count from 0, in the order in which they were read.
    pub file: u32,
    pub line: u64,
}

/// Why a file cannot be read.
#[derive(Debug)]
pub struct Fault {
    pub line: u64,
    pub cause: String,
}

impl Fault {
    fn new(line: u64, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

/// What a key's format turned out to hold.
enum Key {
    Modulus(BigUint),
    NotRsa,
    Private,
}

#[derive(Default)]
pub struct Skipped {
    pub not_rsa: usize,
    pub private: usize,
    pub no_key: usize,
    pub text: usize,
}

/// All that has been read, in order.
pub struct Entries {
    pub values: Vec<BigUint>,
    pub places: Vec<Place>,
    /// For each file, that of its bare numbers if it has any.
    pub radices: Vec<Option<Radix>>,
    pub skipped: Skipped,
    budget: Budget,
    size: u64,
}

impl Entries {
    pub fn new(budget: Budget) -> Self {
        Self {
            values: Vec::new(),
            places: Vec::new(),
            radices: Vec::new(),
            skipped: Skipped::default(),
            budget,
            size: 0,
        }
    }

    /// Adds the entries of one more file.
    pub fn read(&mut self, mut file: impl Read, radix: Option<Radix>) -> Result<(), Fault> {
        /// Enough bytes to tell binary from text, and UTF-16 from UTF-8.
        const START: u64 = 64;
        let (first, mut start) = (self.values.len(), Vec::new());
        file.by_ref().take(START).read_to_end(&mut start).map_err(|error| Fault::new(1, error))?;
        let whole = io::Cursor::new(&start).chain(file);
        let radix = match der::is_der(&start) {
            true => der::read_all(whole, &mut |key| self.add(key, 1)).map(|()| None)?,
            false => text::read_all(self, lines::Lines::new(&start, whole), radix)?,
        };
        self.radices.push(radix);
        self.values[first..].iter().zip(&self.places[first..]).try_for_each(|(value, place)| {
            match value.bits() {
                ..2 => Err(Fault::new(place.line, format!("the value {value} is below 2"))),
                bits if bits > MOST_BITS => {
                    Err(Fault::new(place.line, format!("the value has {bits} bits, which is more than 2^20")))
                }
                _ => Ok(()),
            }
        })
    }

    fn add(&mut self, key: Key, line: u64) -> Result<(), Fault> {
        match key {
            Key::NotRsa => self.skipped.not_rsa += 1,
            Key::Private => self.skipped.private += 1,
            Key::Modulus(value) => {
                self.size += size_of(&value);
                self.budget.check(self.size).map_err(|cause| Fault::new(line, cause))?;
                // A copy has no spare capacity.
                self.values.push(value.clone());
                self.places.push(Place { file: self.radices.len() as u32, line });
            }
        }
        Ok(())
    }
}
