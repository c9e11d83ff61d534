//! Products of long integers, and of matrices of them, by a number-theoretic transform.
//!
//! Each limb is a coefficient. The convolution is taken modulo three or four primes and put together by the
//! Chinese remainder theorem. An entry of a matrix is transformed once, however many products it is in.

mod plan;
mod primes;
mod recombine;
mod transform;

use crate::arith::{Buffer, Context, Int, memory::aligned, parallel::Threads, product::Factor};
use crate::simd::{MAX_LANES, kernel::residues};
use alloc::vec::Vec;
use core::{array::from_fn, ops::Range};
use plan::Plan;
use primes::{MAX_PRIMES, PRIMES};
use recombine::Accumulator;
use transform::{Tables, Transform};

/// Memory that is kept from one product to the next.
#[derive(Default)]
pub struct Scratch {
    tables: [Tables; MAX_PRIMES],
    points: Vec<u64>,
    /// Words in all of them.
    pub words: usize,
}

/// As [`super::transforms::multiply`].
pub fn multiply<'c, const N: usize, const VECTORS: usize>(
    cx: &'c Context,
    rows: [[Factor; N]; N],
    vectors: [[Factor; N]; VECTORS],
    window: Range<usize>,
) -> [[Int<'c>; N]; VECTORS] {
    let longest =
        |factors: &[[Factor; N]]| factors.as_flattened().iter().map(Factor::len).fold(1, usize::max);
    let plan = Plan::new(longest(&rows), longest(&vectors), window, N, VECTORS);
    let mut rows = Some(rows);
    let (isa, primes) = (cx.isa, primes::needed(N * plan.terms(), cx.thresholds.four_primes));
    let threads = Threads::from(plan.len, cx.thresholds.parallel_transform);

    let Scratch { tables, points, words } = &mut *cx.ntt.borrow_mut();
    let vector_words = words_for(primes * N, plan.len);
    let needed = vector_words + words_for(primes * N * N, plan.len);
    if points.len() < needed {
        // The old memory goes first, so that the two are never held together.
        *points = Vec::new();
        *points = alloc::vec![0; needed];
    }
    for (tables, prime) in tables.iter_mut().zip(&PRIMES).take(primes) {
        tables.extend(isa, prime, plan.len);
    }
    *words = points.len() + tables.iter().map(|tables| tables.twiddles.capacity()).sum::<usize>();

    let (vector_memory, row_memory) = points[..needed].split_at_mut(vector_words);
    let (mut vector_arrays, mut row_arrays) = (arrays(vector_memory, plan.len), arrays(row_memory, plan.len));
    let mut residues: [Residues<N>; MAX_PRIMES] = from_fn(|i| Residues {
        transform: Transform::new(cx, &PRIMES[i], &tables[i]),
        rows: from_fn(|_| from_fn(|_| row_arrays.next().unwrap_or_default())),
        vector: from_fn(|_| vector_arrays.next().unwrap_or_default()),
    });

    vectors.map(|vector| {
        let mut sums: [_; N] = from_fn(|_| Buffer::zeros(cx, plan.outputs.len() + 2));
        let mut accumulators =
            sums.each_mut().map(|sum| Accumulator::new(sum, plan.outputs.clone(), plan.window.start));
        for block in plan.blocks() {
            let (rows, parts) = (rows.take(), vector.map(|factor| factor.part(block.inputs.clone())));
            threads.for_each(&mut residues[..primes], &|residues| residues.convolve(threads, rows, parts));
            let mut by_prime = residues.each_mut().map(|residues| residues.vector.iter_mut());
            let mut next_points =
                || by_prime.each_mut().map(|arrays| arrays.next().map_or(&mut [][..], |points| points));
            let mut tasks = accumulators.each_mut().map(|accumulator| (accumulator, next_points()));
            threads.for_each(&mut tasks, &|(accumulator, points)| accumulator.add(isa, points, &block));
        }
        let mut signs = accumulators.map(Accumulator::finish).into_iter();
        sums.map(|sum| {
            let mut product = Int::from_buffer(sum, signs.next() == Some(true));
            product >>= 64 * (plan.window.start - plan.outputs.start);
            if plan.is_cut_short {
                product.keep_low_limbs(plan.window.len());
            }
            product
        })
    })
}

/// Gaps between arrays keep them out of each other's cache sets.
const GAP: usize = 5 * MAX_LANES;

fn words_for(arrays: usize, len: usize) -> usize {
    arrays * (len + GAP) + MAX_LANES
}

/// Aligned arrays of `len` points.
fn arrays(memory: &mut [u64], len: usize) -> impl Iterator<Item = &mut [u64]> {
    aligned(memory, memory.len() - MAX_LANES).chunks_exact_mut(len + GAP).map(move |array| &mut array[..len])
}

/// The work modulo one prime.
struct Residues<'a, const N: usize> {
    transform: Transform<'a>,
    rows: [[&'a mut [u64]; N]; N],
    vector: [&'a mut [u64]; N],
}

impl<const N: usize> Residues<'_, N> {
    /// Multiplies `vector` by `rows`, or by the last rows given.
    fn convolve(&mut self, threads: Threads, rows: Option<[[Factor; N]; N]>, vector: [Factor; N]) {
        let transform = self.transform;
        let forward = |arrays: &mut [&mut [u64]; N], factors: [Factor; N]| {
            let mut arrays = arrays.iter_mut();
            threads.for_each(&mut factors.map(|factor| (arrays.next(), factor)), &|(points, factor)| {
                points.iter_mut().for_each(|points| transform.forward(*factor, points));
            });
        };
        for (arrays, row) in self.rows.iter_mut().zip(rows.into_iter().flatten()) {
            forward(arrays, row);
        }
        forward(&mut self.vector, vector);
        let rows = self.rows.each_ref().map(|row| row.each_ref().map(|points| &**points));
        let vector = self.vector.each_mut().map(|points| &mut **points);
        residues::multiply(transform.butterflies.isa, transform.butterflies.prime, rows, vector);
        threads.for_each(&mut self.vector, &|points| transform.backward(points));
    }
}
