//! Proper divisors for values that share all their primes. Each is taken against half of the values that it could share
//! with, and then against half of that, until only some of its primes are left in common.

use super::chunks::Batch;
use indicatif::ProgressBar;
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// Finds a factor for each entry in `factors` that has none, if any single value gives one. `others` are the entries that
/// were compared with but not checked.
pub fn split_whole_values(
    batch: Batch,
    factors: &mut BTreeMap<usize, Option<BigUint>>,
    others: &[usize],
    progress: &ProgressBar,
) {
    let whole: Vec<usize> =
        factors.iter().filter(|(_, factor)| factor.is_none()).map(|(&entry, _)| entry).collect();
    if whole.is_empty() {
        return;
    }
    let mut partners: Vec<usize> = factors.keys().copied().collect();
    progress.set_message("chunks searched for the other side of shared factors");
    batch.gcds(others, false, &whole, progress, &mut |entry, _| partners.push(entry));
    progress.set_position(0);
    progress.set_length(whole.len() as u64);
    progress.set_message("entries split that share all their primes");
    Search { batch, factors, progress }.within(&whole, &partners);
}

struct Search<'a> {
    batch: Batch<'a>,
    factors: &'a mut BTreeMap<usize, Option<BigUint>>,
    progress: &'a ProgressBar,
}

impl Search<'_> {
    /// Each of `whole` divides the product of the `partners` other than itself. Both are in ascending order.
    fn within(&mut self, whole: &[usize], partners: &[usize]) {
        if partners.len() < 2 {
            return;
        }
        for half in partners.chunks(partners.len().div_ceil(2)) {
            let unsplit = whole.iter().filter(|entry| self.factors[entry].is_none());
            let (inside, outside): (Vec<usize>, Vec<usize>) =
                unsplit.partition(|entry| half.binary_search(entry).is_ok());
            let beside: Vec<usize> =
                half.iter().copied().filter(|entry| inside.binary_search(entry).is_err()).collect();
            let (batch, hidden, mut still_whole) = (self.batch, ProgressBar::hidden(), Vec::new());
            let mut found = |entry: usize, gcd: BigUint| {
                if gcd == batch.values[entry] {
                    still_whole.push(entry);
                } else {
                    self.factors.insert(entry, Some(gcd));
                    self.progress.inc(1);
                }
            };
            batch.gcds(&inside, true, &beside, &hidden, &mut found);
            batch.gcds(&outside, false, half, &hidden, &mut found);
            if !still_whole.is_empty() {
                still_whole.sort_unstable();
                self.within(&still_whole, half);
            }
        }
    }
}
