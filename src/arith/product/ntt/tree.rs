//! One transform modulo one prime: depth first until a node fits the cache, and on several threads if it is long.

use crate::arith::threads::Threads;
use crate::simd::kernel::{
    ntt::{Butterflies, SHORTEST, Twists},
    residues,
};
use crate::simd::{Isa, MAX_LANES, Prime};
use alloc::vec::Vec;

/// The longest node that is done breadth first: 8 KiB.
const LEAF: usize = 1024;

#[derive(Clone, Copy)]
pub struct Tree<'a> {
    butterflies: Butterflies<'a>,
    threads: Threads,
    split_from: usize,
}

impl<'a> Tree<'a> {
    pub fn new(isa: Isa, prime: &'a Prime, tables: &'a Tables, threads: Threads, split_from: usize) -> Self {
        let butterflies = Butterflies { isa, prime, twiddles: &tables.twiddles, twists: &tables.twists };
        Self { butterflies, threads, split_from }
    }

    /// Transforms unsigned limbs, and the signed one above them if there is one.
    pub fn forward(self, limbs: &[u64], top: Option<u64>, points: &mut [u64]) {
        let Butterflies { isa, prime, .. } = self.butterflies;
        let top = top.map(|top| (top as i64).rem_euclid(prime.value as i64) as u64);
        let load = |points: &mut [u64]| residues::load(isa, prime, limbs, top.unwrap_or(0), points);
        let half = points.len() / 2;
        if limbs.len() + usize::from(top.is_some()) <= half && half.is_power_of_two() && half >= SHORTEST {
            // With zeros above, the first level only copies.
            let (low, high) = points.split_at_mut(half);
            load(low);
            high.copy_from_slice(low);
            let threads = self.threads.for_part(2 * half, self.split_from);
            threads
                .for_each([low, high].into_iter().enumerate(), |(node, half)| self.run::<true>(half, node));
        } else {
            load(points);
            self.run::<true>(points, 0);
        }
    }

    /// Leaves coefficient i, times the length, at index −i.
    pub fn backward(self, points: &mut [u64]) {
        self.run::<false>(points, 0);
    }

    fn run<const FORWARD: bool>(self, points: &mut [u64], node: usize) {
        let (len, in_thirds) = (points.len(), !points.len().is_power_of_two());
        if !in_thirds && len <= LEAF {
            return self.butterflies.all_levels::<FORWARD>(points, node);
        }
        let pass = |points: &mut [u64]| match in_thirds {
            true => self.butterflies.thirds::<FORWARD>(points),
            false => self.butterflies.two_levels::<FORWARD>(points, node),
        };
        if FORWARD {
            pass(points);
        }
        let parts = points.chunks_exact_mut(if in_thirds { len / 3 } else { len / 4 }).enumerate();
        self.threads.for_part(len, self.split_from).for_each(parts, |(index, part)| {
            self.run::<FORWARD>(part, if in_thirds { 0 } else { 4 * node + index });
        });
        if !FORWARD {
            pass(points);
        }
    }
}

/// The factors for one prime, in the encoding of one instruction set.
#[derive(Default)]
pub struct Tables {
    /// Entry 2^i + j, for j below 2^i, is entry j times a root of order 2^(i+2).
    pub twiddles: Vec<u64>,
    twists: Twists,
}

impl Tables {
    /// Makes them as long as transforms of `len` points need.
    pub fn extend(&mut self, isa: Isa, prime: &Prime, len: usize) {
        let (twiddles, nodes) = (&mut self.twiddles, 1usize << (len.trailing_zeros() - 1));
        if twiddles.is_empty() {
            let encode = |value| residues::encode_factor(isa, prime, value);
            let power = |j: usize| {
                (0..3).filter(|i| j >> i & 1 == 1).fold(1, |w, i| prime.mul(w, prime.roots[i + 2]))
            };
            twiddles.extend((0..MAX_LANES).map(power).map(encode));
            self.twists =
                [1, 2].map(|r| core::array::from_fn(|j| encode(prime.pow(prime.cube_root, r * j as u64))));
        }
        twiddles.reserve_exact(nodes.saturating_sub(twiddles.len()));
        while twiddles.len() < nodes {
            let len = twiddles.len();
            twiddles.resize(2 * len, 0);
            let (old, new) = twiddles.split_at_mut(len);
            residues::scale_factors(isa, prime, old, prime.roots[len.ilog2() as usize + 2], new);
        }
    }
}
