//! What each checked value is known to share.

use crate::store::{Numbers, Store, Table};
use num_bigint::BigUint;
use std::io;

#[derive(PartialEq)]
pub enum Share {
    Nothing,
    /// All its primes, and no proper divisor is known.
    Whole,
    /// An index of [`Factors::divisors`].
    Divisor(u64),
}

const NOTHING: u64 = u64::MAX;
const WHOLE: u64 = u64::MAX - 1;

pub struct Factors {
    /// For each entry [`NOTHING`], [`WHOLE`] or the index of its divisor.
    shares: Table,
    pub divisors: Numbers,
}

impl Factors {
    pub fn new(entries: u64, store: &Store) -> io::Result<Self> {
        let mut shares = Table::new(store);
        (0..entries).try_for_each(|_| shares.push(NOTHING))?;
        Ok(Self { shares, divisors: Numbers::new(store) })
    }

    pub fn share(&self, entry: u64) -> io::Result<Share> {
        self.shares.get(entry).map(|share| match share {
            NOTHING => Share::Nothing,
            WHOLE => Share::Whole,
            index => Share::Divisor(index),
        })
    }

    /// Notes that it shares a proper divisor, or else the whole value.
    pub fn set(&mut self, entry: u64, divisor: Option<&BigUint>) -> io::Result<()> {
        let Some(divisor) = divisor else { return self.shares.set(entry, WHOLE) };
        self.shares.set(entry, self.divisors.count())?;
        self.divisors.push(divisor)
    }
}
