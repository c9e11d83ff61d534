//! From entries to findings: a batch GCD of the distinct values, and then the splitting of whole values.

mod batches;
mod chunk;
mod factors;
mod split;

use crate::entries::Entries;
use crate::store::{Store, Table};
use batches::Batches;
use factors::{Factors, Share};
use indicatif::ProgressBar;
use num_bigint::BigUint;
use std::io;
use std::ops::Range;

pub enum Finding {
    Shared(BigUint),
    /// The first other entry of the same value.
    Duplicate(u64),
}

/// For the entries that are not from `--against`.
pub struct Findings<'a> {
    entries: &'a Entries,
    /// A value stands under the first entry that has it.
    factors: Factors,
}

impl Findings<'_> {
    pub fn of(&self, entry: u64) -> io::Result<Option<Finding>> {
        Ok(match self.share(entry)? {
            Share::Nothing => self.entries.twin_of(entry)?.map(Finding::Duplicate),
            Share::Whole => Some(Finding::Shared(self.entries.values.get(entry)?)),
            Share::Divisor(index) => Some(Finding::Shared(self.factors.divisors.get(index)?)),
        })
    }

    /// Of the entries with a shared factor, and of the duplicates.
    pub fn counts(&self) -> io::Result<(u64, u64)> {
        (0..self.entries.own).try_fold((0, 0), |(shared, duplicates), entry| match self.share(entry)? {
            Share::Nothing => Ok((shared, duplicates + u64::from(self.entries.twin_of(entry)?.is_some()))),
            _ => Ok((shared + 1, duplicates)),
        })
    }

    fn share(&self, entry: u64) -> io::Result<Share> {
        self.factors.share(self.entries.first_of(entry)?)
    }
}

pub fn audit<'a>(entries: &'a Entries, store: &Store, progress: &ProgressBar) -> io::Result<Findings<'a>> {
    let distinct = |range: Range<u64>| {
        let mut firsts = Table::new(store);
        for entry in range {
            if entries.first_of(entry)? == entry {
                firsts.push(entry)?;
            }
        }
        io::Result::Ok(firsts)
    };
    let (checked, others) = (distinct(0..entries.own)?, distinct(entries.own..entries.values.count())?);

    let batches = Batches { values: &entries.values, store, progress };
    let (mut factors, mut sharing) = (Factors::new(entries.own, store)?, Table::new(store));
    batches.gcds(checked.all(), true, others.all(), &mut |entry, gcd| {
        sharing.push(entry)?;
        factors.set(entry, gcd.as_ref())
    })?;
    drop(checked);
    split::split_whole_values(batches, &mut factors, sharing, others.all())?;
    Ok(Findings { entries, factors })
}
