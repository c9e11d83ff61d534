//! Products of long integers, and of matrices of them, by either transform.
//!
//! An entry of a matrix is transformed once, however many products it is in. Threads share a product in strands.

use super::cut::Cut;
use super::parcel::{self, Parcel};
use super::strand::{Entries, Job, Strand};
use super::{Factor, Plan};
use crate::arith::{Context, Int, threads::Threads};
use alloc::vec::Vec;
use core::{array::from_fn, iter::once, ops::Range};

/// The limbs in `window` of `rows`·vector, for each of `vectors`, rounded to nearest at the window's start.
/// They are exact if the window reaches past the product, and otherwise right modulo its width.
pub fn multiply<'c, const N: usize, const VECTORS: usize>(
    cx: &'c Context,
    rows: [[Factor; N]; N],
    vectors: [[Factor; N]; VECTORS],
    window: Range<usize>,
) -> [[Int<'c>; N]; VECTORS] {
    let plan = Plan::new(cx, &rows, (VECTORS, Factor::longest(vectors.as_flattened())), &window);
    Spectra::new(cx, plan).times(rows, vectors, window)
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

/// The transforms of the entries of one matrix, made when they are first needed.
pub struct Spectra<'c, const N: usize> {
    cx: &'c Context,
    plan: Plan,
    own: Entries<'c, N>,
    /// Those of the strands after the first. Making them again is quicker than fetching them from another core.
    theirs: Vec<Entries<'c, N>>,
}

impl<'c, const N: usize> Spectra<'c, N> {
    pub fn new(cx: &'c Context, plan: Plan) -> Self {
        Self { cx, plan, own: Entries::new(cx, plan), theirs: Vec::new() }
    }

    /// Makes these the transforms of the transposed matrix.
    pub fn transpose(&mut self) {
        once(&mut self.own).chain(&mut self.theirs).for_each(Entries::transpose);
    }

    /// The products that [`multiply`] gives. `rows` are the same in every call.
    pub fn times<const VECTORS: usize>(
        &mut self,
        rows: [[Factor; N]; N],
        vectors: [[Factor; N]; VECTORS],
        window: Range<usize>,
    ) -> [[Int<'c>; N]; VECTORS] {
        let (cx, plan, vector_len) = (self.cx, self.plan, Factor::longest(vectors.as_flattened()));
        let cut = Cut::new(plan.len, plan.entry_len, vector_len, &window);
        // The work grows with the square of the matrix's width, and a node of a recursion has two blocks.
        let work = (plan.len * N * N / 8).saturating_mul(cut.count() * VECTORS);
        let threads = Threads::from(work, cx.thresholds.parallel_transform);
        // Entries of the longest transforms are in the cache that cores share, and there is work to share inside one.
        let is_longest = plan.len >= cx.thresholds.shared_transform;
        let inner = if is_longest { threads } else { Threads::ONE };
        let blocks = VECTORS * cut.count();
        let strands = if inner.are_many() { blocks.min(2) } else { threads.at_hand(blocks) };
        let runs = strands / VECTORS;

        let sums = plan.with_transform(cx, inner, |transform| {
            let job = Job { transform, cut: &cut, inner };
            if runs * VECTORS > 1 {
                return self.in_strands(job, threads, rows, vectors, runs);
            }
            let entries = self.own.task().make(job, rows);
            vectors.map(|vector| {
                let mut strand = Strand::new(cx, plan, &cut, 0..cut.count());
                strand.task().run(job, &entries, vector, 0);
                strand.into_sums()
            })
        });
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
        job: Job,
        threads: Threads,
        rows: [[Factor; N]; N],
        vectors: [[Factor; N]; VECTORS],
        runs: usize,
    ) -> [[Int<'c>; N]; VECTORS] {
        let (cx, plan, cut, count) = (self.cx, self.plan, job.cut, VECTORS * runs);
        let blocks =
            |run: usize| (cut.count() * run).div_ceil(runs)..(cut.count() * (run + 1)).div_ceil(runs);
        let is_private = !job.inner.are_many();
        let home = |index: usize| if index > 0 && is_private { cx.annex() } else { cx };
        let mut strands: Vec<_> =
            (0..count).map(|index| Strand::new(home(index), plan, cut, blocks(index % runs))).collect();
        if is_private {
            self.theirs.resize_with(self.theirs.len().max(count - 1), || Entries::new(cx.annex(), plan));
            let parcel = |(index, entries): (usize, &Entries<N>)| {
                Parcel::new(
                    cx.annex(),
                    (!entries.is_made()).then_some(rows),
                    vectors[index / runs],
                    cut.inputs(&blocks(index % runs)),
                )
            };
            let mut parcels: Vec<_> = (1..count).zip(&self.theirs).map(parcel).collect();
            let parcels = once(None).chain(parcels.iter_mut().map(|parcel| Some(parcel.open())));
            let entries = once(&mut self.own).chain(&mut self.theirs).map(Entries::task);
            let tasks: Vec<_> = strands.iter_mut().map(Strand::task).zip(entries).zip(parcels).collect();
            threads.for_each(tasks.into_iter(), |((task, entries), parcel)| match parcel {
                None => task.run(job, &entries.make(job, rows), vectors[0], 0),
                Some(parcel) => parcel
                    .consume(|rows, vector, first| task.run(job, &entries.make(job, rows), vector, first)),
            });
        } else {
            let entries = self.own.task().make(job, rows);
            let tasks: Vec<_> = strands.iter_mut().map(Strand::task).enumerate().collect();
            threads.for_each(tasks.into_iter(), |(index, task)| {
                task.run(job, &entries, vectors[index / runs], 0)
            });
        }
        let mut pieces =
            strands.into_iter().map(|strand| strand.into_sums().map(|sum| parcel::fetch(cx, sum)));
        from_fn(|_| {
            let mut sums = pieces.next().expect("a strand for each vector");
            for (run, pieces) in (1..runs).zip(&mut pieces) {
                let offset = cut.outputs(&blocks(run)).start - cut.block(0).outputs.start;
                sums.iter_mut().zip(&pieces).for_each(|(sum, piece)| sum.add_from_limb(offset, piece));
            }
            sums
        })
    }
}
