//! Batch GCD within a bound on memory. Because gcd(v, A·B) = gcd(v, gcd(v, A)·gcd(v, B)), each chunk can be taken
//! against itself and against the other chunks apart.

use crate::memory::{Plan, size_of};
use big_gcd::{MAX_BITS, batch_gcd, batch_gcd_against, gcd, product};
use indicatif::ProgressBar;
use num_bigint::BigUint;

/// Entries are indices of its values.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub values: &'a [BigUint],
    pub plan: Plan,
}

impl Batch<'_> {
    /// Gives `found` each of `entries` whose gcd is not 1, with that gcd. It is taken with the product of `others`, and
    /// of the other `entries` too if they are `among_themselves`.
    pub fn gcds(
        self,
        entries: &[usize],
        among_themselves: bool,
        others: &[usize],
        progress: &ProgressBar,
        found: &mut dyn FnMut(usize, BigUint),
    ) {
        let own = self.cut(entries);
        let own_count = if among_themselves && own.len() > 1 { own.len() } else { 0 };
        let foreign: Vec<_> = own[..own_count].iter().copied().chain(self.cut(others)).collect();
        let keeps_products = self.plan.keeps_products && foreign.len() > 1 && !own.is_empty();
        let mut products: Vec<_> =
            foreign.iter().filter(|_| keeps_products).map(|chunk| product(&self.copy(chunk))).collect();
        progress.set_position(0);
        progress.set_length(own.len() as u64);
        for (index, chunk) in own.iter().enumerate() {
            let values = self.copy(chunk);
            let mut gcds =
                if among_themselves { batch_gcd(&values) } else { vec![BigUint::ONE; values.len()] };
            let mut include = |others: &[BigUint]| {
                let more = batch_gcd_against(&values, others).into_iter().zip(&values).zip(&mut gcds);
                more.filter(|((more, _), _)| *more != BigUint::ONE)
                    .for_each(|((more, value), so_far)| *so_far = gcd(value, &(more * &*so_far)));
            };
            let is_foreign = index < own_count;
            if keeps_products {
                // Earlier swaps have left this chunk's own product in its place.
                products.swap(0, if is_foreign { index } else { 0 });
                include(&products[usize::from(is_foreign)..]);
            } else {
                let rest = foreign.iter().enumerate().filter(|&(other, _)| !is_foreign || other != index);
                rest.for_each(|(_, chunk)| include(&self.copy(chunk)));
            }
            chunk
                .iter()
                .zip(gcds)
                .filter(|(_, gcd)| *gcd != BigUint::ONE)
                .for_each(|(&entry, gcd)| found(entry, gcd));
            progress.inc(1);
        }
    }

    fn cut(self, mut entries: &[usize]) -> Vec<&[usize]> {
        // A chunk's product is a value too.
        let (most, mut chunks) = (self.plan.chunk.min(MAX_BITS / 8), Vec::new());
        while !entries.is_empty() {
            let mut size = 0;
            let fitting = entries.iter().take_while(|&&entry| {
                size += size_of(&self.values[entry]);
                size <= most
            });
            let count = fitting.count().max(1);
            chunks.extend(entries.split_off(..count));
        }
        chunks
    }

    fn copy(self, entries: &[usize]) -> Vec<BigUint> {
        entries.iter().map(|&entry| self.values[entry].clone()).collect()
    }
}
