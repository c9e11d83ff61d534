//! A strand is a run of blocks of one vector: what one thread takes of a product.
//!
//! Its memory comes from a pool, which only the calling thread may touch. So it is worked on as a task of plain slices.

use super::{Factor, Plan, cut::Cut, spectra::Transform};
use crate::arith::{Buffer, Context, Int, limbs, memory::aligned, threads::Threads};
use crate::simd::MAX_LANES;
use core::{array::from_fn, mem, ops::Range};

/// What all strands of a product have in common.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub transform: &'a dyn Transform,
    pub cut: &'a Cut,
    /// The threads for the work inside a strand.
    pub inner: Threads,
}

fn points(memory: &mut [u64]) -> &mut [u64] {
    aligned(memory, memory.len() - MAX_LANES)
}

/// Memory for the transforms of a matrix.
pub struct Entries<'c, const N: usize> {
    rows: [[Buffer<'c>; N]; N],
    spare: Buffer<'c>,
    is_made: bool,
}

impl<'c, const N: usize> Entries<'c, N> {
    pub fn new(cx: &'c Context, plan: Plan) -> Self {
        let rows = from_fn(|_| from_fn(|_| Buffer::stale(cx, plan.words() + MAX_LANES)));
        Self { rows, spare: Buffer::stale(cx, plan.spare() * N), is_made: false }
    }

    pub fn is_made(&self) -> bool {
        self.is_made
    }

    pub fn transpose(&mut self) {
        if let [_, upper, lower, _] = self.rows.as_flattened_mut() {
            mem::swap(upper, lower);
        }
    }

    /// From now on they count as made.
    pub fn task(&mut self) -> EntriesTask<'_, N> {
        let rows = self.rows.each_mut().map(|row| row.each_mut().map(|memory| points(memory)));
        EntriesTask { rows, spare: &mut self.spare, is_made: mem::replace(&mut self.is_made, true) }
    }
}

#[must_use]
pub struct EntriesTask<'a, const N: usize> {
    rows: [[&'a mut [u64]; N]; N],
    spare: &'a mut [u64],
    is_made: bool,
}

impl<'a, const N: usize> EntriesTask<'a, N> {
    /// The transforms of `factors`, which are read only the first time.
    pub fn make(mut self, job: Job, factors: [[Factor; N]; N]) -> [[&'a [u64]; N]; N] {
        if !self.is_made {
            let spares = self.spare.chunks_exact_mut(self.spare.len() / N);
            job.inner.for_each(self.rows.iter_mut().zip(factors).zip(spares), |((row, factors), spare)| {
                for (points, factor) in row.iter_mut().zip(factors) {
                    job.transform.forward(factor, &(0..factor.len()), points, spare);
                }
            });
        }
        self.rows.map(|row| row.map(|points| &*points))
    }
}

pub struct Strand<'c, const N: usize> {
    blocks: Range<usize>,
    /// For each row: its points, spare limbs, and the sum with two limbs for its last carry.
    memory: [[Buffer<'c>; 3]; N],
}

impl<'c, const N: usize> Strand<'c, N> {
    pub fn new(cx: &'c Context, plan: Plan, cut: &Cut, blocks: Range<usize>) -> Self {
        let overlap = if blocks.len() > 1 { cut.overlap() } else { 0 };
        let lengths = [plan.words() + MAX_LANES, plan.spare().max(overlap), cut.outputs(&blocks).len() + 2];
        Self { blocks, memory: from_fn(|_| lengths.map(|len| Buffer::stale(cx, len))) }
    }

    pub fn task(&mut self) -> Task<'_, N> {
        let rows = self.memory.each_mut().map(|[memory, spare, sum]| Row {
            points: points(memory),
            spare,
            sum,
            filled: 0,
            carry: 0,
        });
        Task { blocks: self.blocks.clone(), rows }
    }

    /// What its task added up, from the first limb of its outputs on.
    pub fn into_sums(self) -> [Int<'c>; N] {
        self.memory.map(|[_, _, sum]| Int::from_twos_complement(sum))
    }
}

#[must_use]
pub struct Task<'a, const N: usize> {
    blocks: Range<usize>,
    rows: [Row<'a>; N],
}

impl<const N: usize> Task<'_, N> {
    /// `vector` holds the limbs from limb `first` on.
    pub fn run(
        mut self,
        Job { transform, cut, inner }: Job,
        matrix: &[[&[u64]; N]; N],
        vector: [Factor; N],
        first: usize,
    ) {
        let lowest = cut.outputs(&self.blocks).start;
        for block in self.blocks.map(|index| cut.block(index)) {
            let inputs = block.inputs.start - first..block.inputs.end - first;
            inner.for_each(self.rows.iter_mut().zip(vector), |(row, factor)| {
                transform.forward(factor, &inputs, row.points, row.spare);
            });
            let wanted = block.outputs.start - block.inputs.start..block.outputs.end - block.inputs.start;
            transform.backward(
                matrix.as_flattened(),
                &mut self.rows.each_mut().map(|row| &mut *row.points),
                wanted.clone(),
            );
            inner.for_each(self.rows.iter_mut(), |row| {
                row.add(transform, &wanted, block.outputs.start - lowest)
            });
        }
        for Row { sum, filled, carry, .. } in self.rows {
            sum[filled..].copy_from_slice(&[carry as u64, (carry >> 64) as u64]);
        }
    }
}

struct Row<'a> {
    points: &'a mut [u64],
    spare: &'a mut [u64],
    sum: &'a mut [u64],
    /// Limbs of the sum that are written, and the carry out of them.
    filled: usize,
    carry: i128,
}

impl Row<'_> {
    /// Adds the limbs `wanted` of a block's result to the sum, from limb `at` on.
    fn add(&mut self, transform: &dyn Transform, wanted: &Range<usize>, at: usize) {
        let overlap = &mut self.spare[..self.filled - at];
        if !overlap.is_empty() {
            self.carry += transform.carry(self.points, wanted.start, overlap, 0);
            self.carry += i128::from(limbs::add::<false>(&mut self.sum[at..self.filled], overlap));
        }
        let fresh = &mut self.sum[self.filled..at + wanted.len()];
        self.carry = transform.carry(self.points, wanted.start + overlap.len(), fresh, self.carry);
        self.filled += fresh.len();
    }
}
