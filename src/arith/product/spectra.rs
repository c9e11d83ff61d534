//! Products of long integers, and of matrices of them, by either transform.
//!
//! An entry of a matrix is transformed once, however many products it is in. Threads share a product in strands:
//! runs of blocks that have only the entries in common, so that little memory passes between cores.

use super::cut::Cut;
use super::plan::{Method, Plan};
use super::{Factor, fft::Fft, ntt::Ntt};
use crate::arith::{Buffer, Context, Int, limbs, memory::aligned, threads::Threads};
use crate::simd::MAX_LANES;
use alloc::vec::Vec;
use core::{array::from_fn, ops::Range};

/// The limbs in `window` of `rows`·vector, for each of `vectors`, rounded to nearest at the window's start.
/// They are exact if the window reaches past the product, and otherwise right modulo its width.
pub fn multiply<'c, const N: usize, const VECTORS: usize>(
    cx: &'c Context,
    rows: [[Factor; N]; N],
    vectors: [[Factor; N]; VECTORS],
    window: Range<usize>,
) -> [[Int<'c>; N]; VECTORS] {
    let plan = Plan::new(cx, &rows, (VECTORS, Factor::longest(vectors.as_flattened())), &window);
    Spectra::new(cx, rows, plan).times(vectors, window)
}

/// What the two transforms do alike. Points are aligned. They and the spare limbs are as many as the plan says.
pub trait Transform: Sync {
    /// Transforms the limbs of `factor` in `range`.
    fn forward(&self, factor: Factor, range: &Range<usize>, points: &mut [u64], spare: &mut [u64]);

    /// Multiplies the transforms in `points` by `rows`, and readies the limbs `wanted` of the results.
    fn backward(&self, rows: &[&[u64]], points: &mut [&mut [u64]], wanted: Range<usize>);

    /// Fills `limbs` from limb `first` of a result on. It takes a signed carry and returns one.
    fn carry(&self, points: &[u64], first: usize, limbs: &mut [u64], carry: i128) -> i128;
}

/// The transforms of the entries of a matrix.
pub struct Spectra<'c, const N: usize> {
    rows: [[Buffer<'c>; N]; N],
    plan: Plan,
    threads: Threads,
}

impl<'c, const N: usize> Spectra<'c, N> {
    pub fn new(cx: &'c Context, factors: [[Factor; N]; N], plan: Plan) -> Self {
        // One product has a third of the transforms of a matrix's.
        let threads = Threads::from(plan.len * N * N / 4, cx.thresholds.parallel_transform);
        let mut rows: [[_; N]; N] = from_fn(|_| from_fn(|_| Buffer::stale(cx, plan.words() + MAX_LANES)));
        let mut spare = Buffer::stale(cx, plan.spare() * N * N);
        let mut arrays = rows.as_flattened_mut().iter_mut().map(|memory| points(memory));
        let mut arrays: [[_; N]; N] = from_fn(|_| from_fn(|_| arrays.next().unwrap_or_default()));
        with_transform(cx, plan, threads, &mut |transform| {
            let (factors, spares) = (factors.as_flattened(), spare.chunks_exact_mut(plan.spare()));
            let tasks = arrays.as_flattened_mut().iter_mut().zip(factors).zip(spares);
            threads.for_each(tasks, |((points, &factor), spare)| {
                transform.forward(factor, &(0..factor.len()), points, spare);
            });
        });
        Self { rows, plan, threads }
    }

    pub fn transpose(&mut self) {
        if let [_, upper, lower, _] = self.rows.as_flattened_mut() {
            core::mem::swap(upper, lower);
        }
    }

    /// The products that [`multiply`] gives.
    pub fn times<const VECTORS: usize>(
        &mut self,
        vectors: [[Factor; N]; VECTORS],
        window: Range<usize>,
    ) -> [[Int<'c>; N]; VECTORS] {
        let (cx, plan, vector_len) = (self.rows[0][0].cx, self.plan, Factor::longest(vectors.as_flattened()));
        let cut = Cut::new(plan.len, plan.entry_len, vector_len, &window);
        // Each strand takes memory, and the NTT has work to share inside one.
        let most =
            if plan.method == Method::Fft { self.threads.count() } else { self.threads.count().min(2) };
        let runs = (most / VECTORS).clamp(1, cut.count());
        let sums = if runs * VECTORS.min(most) == 1 {
            vectors.map(|vector| {
                let mut strand = [Strand::new(cx, plan, &cut, vector, 0..cut.count())];
                self.run(&cut, &mut strand);
                let [strand] = strand;
                strand.into_sums()
            })
        } else {
            self.in_strands(&cut, vectors, runs)
        };
        let below = window.start - cut.block(0).outputs.start;
        sums.map(|sums| {
            sums.map(|mut sum| {
                sum.round_off_limbs(below);
                if window.end < plan.entry_len + vector_len {
                    sum.keep_low_limbs(window.len());
                }
                sum
            })
        })
    }

    /// The sums for each vector, from `runs` strands.
    fn in_strands<const VECTORS: usize>(
        &mut self,
        cut: &Cut,
        vectors: [[Factor; N]; VECTORS],
        runs: usize,
    ) -> [[Int<'c>; N]; VECTORS] {
        let (cx, plan) = (self.rows[0][0].cx, self.plan);
        let blocks =
            |run: usize| (cut.count() * run).div_ceil(runs)..(cut.count() * (run + 1)).div_ceil(runs);
        let strand = |index: usize| Strand::new(cx, plan, cut, vectors[index / runs], blocks(index % runs));
        let mut strands: Vec<_> = (0..VECTORS * runs).map(strand).collect();
        self.run(cut, &mut strands);
        // The memory goes back last first, so that each strand of the next product gets what it had in this.
        let mut pieces: Vec<_> = strands.into_iter().rev().map(Strand::into_sums).collect();
        from_fn(|_| {
            let mut next = || pieces.pop().expect("a piece for each run");
            let mut sums = next();
            for run in 1..runs {
                let offset = cut.outputs(&blocks(run)).start - cut.block(0).outputs.start;
                sums.iter_mut().zip(&next()).for_each(|(sum, piece)| sum.add_from_limb(offset, piece));
            }
            sums
        })
    }

    fn run(&mut self, cut: &Cut, strands: &mut [Strand<'_, 'c, N>]) {
        let (cx, plan, threads) = (self.rows[0][0].cx, self.plan, self.threads);
        let rows = self.rows.each_mut().map(|row| row.each_mut().map(|memory| &*points(memory)));
        with_transform(cx, plan, threads, &mut |transform| {
            let inner = if strands.len() < threads.count() || plan.method != Method::Fft {
                threads
            } else {
                Threads::ONE
            };
            let run = |task: Task<N>| task.run(transform, inner, cut, rows.as_flattened());
            match strands {
                [strand] => run(strand.task()),
                _ => threads
                    .for_each(strands.iter_mut().map(Strand::task).collect::<Vec<_>>().into_iter(), run),
            }
        });
    }
}

fn with_transform(cx: &Context, plan: Plan, threads: Threads, work: &mut dyn FnMut(&dyn Transform)) {
    match plan.method {
        Method::Fft => work(&Fft::new(cx.isa, &mut cx.fft.borrow_mut(), plan.len)),
        Method::Ntt { primes } => work(&Ntt::new(cx, &mut cx.ntt.borrow_mut()[..primes], plan.len, threads)),
    }
}

fn points(memory: &mut [u64]) -> &mut [u64] {
    aligned(memory, memory.len() - MAX_LANES)
}

/// A run of blocks of one vector, with its memory.
struct Strand<'a, 'c, const N: usize> {
    vector: [Factor<'a>; N],
    blocks: Range<usize>,
    /// For each row: its points, spare limbs, and the sum with two limbs for its last carry.
    memory: [[Buffer<'c>; 3]; N],
}

impl<'a, 'c, const N: usize> Strand<'a, 'c, N> {
    fn new(cx: &'c Context, plan: Plan, cut: &Cut, vector: [Factor<'a>; N], blocks: Range<usize>) -> Self {
        let lengths =
            [plan.words() + MAX_LANES, plan.spare().max(plan.entry_len), cut.outputs(&blocks).len() + 2];
        Self { vector, blocks, memory: from_fn(|_| lengths.map(|len| Buffer::stale(cx, len))) }
    }

    fn task(&mut self) -> Task<'_, N> {
        let rows = self.memory.each_mut().map(|[memory, spare, sum]| Row {
            points: points(memory),
            spare,
            sum,
            filled: 0,
            carry: 0,
        });
        Task { vector: self.vector, blocks: self.blocks.clone(), rows }
    }

    fn into_sums(self) -> [Int<'c>; N] {
        self.memory.map(|[_, _, sum]| Int::from_twos_complement(sum))
    }
}

/// A strand as another thread can take it.
struct Task<'a, const N: usize> {
    vector: [Factor<'a>; N],
    blocks: Range<usize>,
    rows: [Row<'a>; N],
}

impl<const N: usize> Task<'_, N> {
    fn run(mut self, transform: &dyn Transform, threads: Threads, cut: &Cut, matrix: &[&[u64]]) {
        let first = cut.outputs(&self.blocks).start;
        for block in self.blocks.map(|index| cut.block(index)) {
            threads.for_each(self.rows.iter_mut().zip(self.vector), |(row, factor)| {
                transform.forward(factor, &block.inputs, row.points, row.spare);
            });
            let wanted = block.outputs.start - block.inputs.start..block.outputs.end - block.inputs.start;
            transform.backward(matrix, &mut self.rows.each_mut().map(|row| &mut *row.points), wanted.clone());
            threads.for_each(self.rows.iter_mut(), |row| {
                row.add(transform, &wanted, block.outputs.start - first)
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
