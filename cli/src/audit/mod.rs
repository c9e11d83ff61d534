//! From values to findings: duplicates go first, then a batch GCD of the rest, then the splitting of whole values.

mod chunks;
mod split;

use crate::memory::Plan;
use chunks::Batch;
use indicatif::ProgressBar;
use num_bigint::BigUint;
use std::collections::BTreeMap;

pub enum Finding<'a> {
    Shared(&'a BigUint),
    /// The first other entry of the same value.
    Duplicate(usize),
}

/// A value stands under the first entry that has it.
pub struct Findings {
    values: Vec<BigUint>,
    /// For each entry that is reported on, the first entry of its value, and the first other one.
    twins: Vec<(usize, Option<usize>)>,
    /// A proper divisor, or `None` where the whole value is shared.
    factors: BTreeMap<usize, Option<BigUint>>,
}

impl Findings {
    /// In the order of the entries.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Finding<'_>)> {
        self.twins.iter().enumerate().filter_map(|(entry, &(first, other))| match self.factors.get(&first) {
            Some(factor) => Some((entry, Finding::Shared(factor.as_ref().unwrap_or(&self.values[first])))),
            None => Some((entry, Finding::Duplicate(other?))),
        })
    }
}

/// The findings for the first `own` of values that are all at least 2.
pub fn audit(values: Vec<BigUint>, own: usize, plan: Plan, progress: &ProgressBar) -> Findings {
    progress.set_message("looking for duplicates");
    let (twins, distinct) = find_twins(&values, own);
    let (checked, others) = distinct.split_at(distinct.partition_point(|&entry| entry < own));

    let (batch, mut factors) = (Batch { values: &values, plan }, BTreeMap::new());
    progress.set_message("chunks searched for shared factors");
    batch.gcds(checked, true, others, progress, &mut |entry, gcd| {
        factors.insert(entry, Some(gcd).filter(|gcd| *gcd != values[entry]));
    });
    split::split_whole_values(batch, &mut factors, others, progress);
    Findings { values, twins, factors }
}

/// [`Findings::twins`], and the first entry of each value, in order.
fn find_twins(values: &[BigUint], own: usize) -> (Vec<(usize, Option<usize>)>, Vec<usize>) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by_key(|&entry| (&values[entry], entry));
    let (mut twins, mut distinct) = (vec![(0, None); own], Vec::new());
    for same in order.chunk_by(|&x, &y| values[x] == values[y]) {
        distinct.push(same[0]);
        for &entry in same.iter().filter(|&&entry| entry < own) {
            twins[entry] = (same[0], same.iter().copied().find(|&other| other != entry));
        }
    }
    distinct.sort_unstable();
    (twins, distinct)
}
