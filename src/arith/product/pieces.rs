//! A product in pieces, which helpers work on while the calling thread does something else.
//!
//! Short transforms lie in one core's own cache, and are made sooner than they are fetched from there. So each thread
//! transforms a short matrix for itself, and a helper keeps that for the next piece. A long one is transformed once.

use super::blocks::{First, GUARD};
use super::convolution::{CARRY_LIMBS, Convolution, Entries, Limbs, Points, Transforms, transpose, within};
use super::{Factor, Plan};
use crate::arith::threads::{Later, Threads};
use crate::arith::{Buffer, Context, Int, limbs};
use alloc::vec::Vec;
use core::{array::from_fn, ops::Range};

/// The most pieces of one vector's product. Short blocks go several to a piece.
const MOST_PIECES: usize = 64;

/// A product of so many blocks is long beside the memory of one.
const MANY_BLOCKS: usize = 8;

/// Tells the matrices of one context apart.
#[derive(Clone, Copy, Default)]
pub struct Label {
    number: u64,
    is_transposed: bool,
}

impl Label {
    pub fn new(cx: &Context) -> Self {
        Self { number: cx.next_number(), is_transposed: false }
    }

    pub fn transpose(&mut self) {
        self.is_transposed ^= true;
    }
}

/// A helper's transforms of the last matrix of each size. The nodes of a recursion that are under way all differ in size.
#[derive(Default)]
pub struct Kept(Vec<(u64, bool, Vec<u64>)>);

impl Kept {
    fn entries<const N: usize>(&mut self, plan: Plan, label: Label) -> Entries<'_, N> {
        let (size, len) = (plan.entry_len.ilog2() as usize, N * N * plan.room());
        self.0.resize_with(self.0.len().max(size + 1), Default::default);
        let (number, is_made, words) = &mut self.0[size];
        if words.len() < len {
            *words = alloc::vec![0; len];
        }
        let mut entries = words.chunks_exact_mut(plan.room());
        let mut rows: [[_; N]; N] = from_fn(|_| from_fn(|_| entries.next().expect("room for each")));
        if label.is_transposed {
            transpose(&mut rows);
        }
        *is_made = core::mem::replace(number, label.number) == label.number;
        Entries { rows, is_made }
    }

    /// The largest go first.
    pub fn shrink_to(&mut self, words: usize) {
        while self.words() > words {
            self.0.pop();
        }
    }

    pub fn words(&self) -> usize {
        self.0.iter().map(|(.., words)| words.capacity()).sum()
    }
}

/// A product of several blocks, of which a piece is a run.
pub struct Pieces<'a, const N: usize> {
    threads: Threads,
    convolution: Convolution<'a, N>,
    label: Label,
    blocks_in_piece: usize,
    /// The piece that is needed first. Those below it follow, and then those above it.
    first: usize,
    is_urgent: bool,
}

/// Each piece writes its own stretch of the product, so the bulk of that stays in the cache of whoever works on it.
struct Piece<'a, const N: usize> {
    vector: [Factor<'a>; N],
    run: usize,
    stretches: [&'a mut [u64]; N],
    /// What it adds to the limbs above, in two's complement.
    carries: [&'a mut [u64]; N],
}

impl<'a, const N: usize> Pieces<'a, N> {
    /// For so many vectors. None where the work is too short to share, or no helper has come.
    pub fn new(
        cx: &Context,
        convolution: &Convolution<'a, N>,
        vectors: usize,
        label: Label,
        first: First,
    ) -> Option<Self> {
        let (plan, count) = (convolution.plan, convolution.blocks.count() * vectors);
        // A helper's blocks take as much memory again. A lone long product is forked inside its transforms instead.
        let is_short = plan.len < cx.thresholds.shared_transform || count >= MANY_BLOCKS;
        let is_worth_memory = plan.can_be_doubled() && (N > 1 || is_short);
        let can_be_cut = count > 1 && is_worth_memory && convolution.window.start < convolution.end;
        let threads = can_be_cut.then(|| cx.threads_for_product(plan.len.saturating_mul(count * N)))??;
        let is_urgent = !matches!(first, First::Neither);
        let (blocks, first) = convolution.blocks.clone().starting_with(first);
        let blocks_in_piece = blocks.count().div_ceil(MOST_PIECES);
        let convolution = Convolution { blocks, window: convolution.window.clone(), ..*convolution };
        Some(Self { threads, convolution, label, blocks_in_piece, first: first / blocks_in_piece, is_urgent })
    }

    fn runs(&self) -> usize {
        self.convolution.blocks.count().div_ceil(self.blocks_in_piece)
    }

    fn blocks(&self, run: usize) -> Range<usize> {
        run * self.blocks_in_piece..self.convolution.blocks.count().min((run + 1) * self.blocks_in_piece)
    }

    /// A run's place in the order, and the run that has a place.
    fn reordered(&self, index: usize) -> usize {
        self.first.checked_sub(index).unwrap_or(index)
    }

    /// Where a run's stretch starts, where its carries start, and where they end, from the window's start on.
    fn bounds(&self, run: usize) -> [usize; 3] {
        let (blocks, run) = (&self.convolution.blocks, self.blocks(run));
        let (outputs, next) =
            (blocks.outputs(&run), (run.end < blocks.count()).then(|| blocks.block(run.end)));
        let end = outputs.end + CARRY_LIMBS;
        [outputs.start, next.map_or(end, |next| next.outputs.start), end]
            .map(|limb| limb.saturating_sub(self.convolution.window.start))
    }

    fn compute(&self, cx: &Context, matrix: Points<N>, piece: &mut Piece<N>) {
        let (convolution, run) = (&self.convolution, self.blocks(piece.run));
        let guard = convolution.window.start.saturating_sub(convolution.blocks.outputs(&run).start);
        let sums = convolution.sums(cx, matrix, piece.vector, run);
        for ((mut sum, stretch), carries) in
            sums.into_iter().zip(&mut piece.stretches).zip(&mut piece.carries)
        {
            let (below, sum) = sum.split_at_mut(guard);
            limbs::add_word::<false>(sum, below.last().map_or(0, |top| top >> 63));
            let (low, high) = sum.split_at(stretch.len());
            stretch.copy_from_slice(low);
            carries.copy_from_slice(high);
        }
    }

    /// Runs `chain` while helpers take pieces. Then it gives the whole products, if they are `wanted`.
    pub fn share<'c, R, const VECTORS: usize>(
        &self,
        own: &mut Transforms<'c, N>,
        vectors: [[Factor; N]; VECTORS],
        wanted: bool,
        chain: impl FnOnce(&mut Limbs<'_, 'c, N>) -> R,
    ) -> (R, Option<[[Int<'c>; N]; VECTORS]>) {
        let (cx, runs, Convolution { plan, window, end, .. }) =
            (own.context(), self.runs(), &self.convolution);
        let lengths = |run: usize| {
            let [start, middle, end] = self.bounds(run);
            [middle - start, end - middle]
        };
        let totals =
            (0..runs).map(lengths).fold([0; 2], |sums, lengths| [sums[0] + lengths[0], sums[1] + lengths[1]]);
        let mut memory = vectors.map(|vector| vector.map(|_| totals.map(|len| Buffer::stale(cx, len))));
        let mut pieces = Vec::with_capacity(VECTORS * runs);
        for (vector, memory) in vectors.into_iter().zip(&mut memory) {
            let mut memory = memory.each_mut().map(|both| both.each_mut().map(|words| &mut words[..]));
            for run in 0..runs {
                let [stretches, carries] = [0, 1].map(|kind| {
                    memory
                        .each_mut()
                        .map(|both| both[kind].split_off_mut(..lengths(run)[kind]).expect("room for each"))
                });
                pieces.push(Piece { vector, run, stretches, carries });
            }
        }
        pieces.chunks_mut(runs).for_each(|pieces| pieces[..=self.first].reverse());

        let (later, places) = (Later::new(pieces.into_iter(), self.is_urgent.into()), cx.places());
        let mut entries = Some(own.entries());
        let mut transform = || self.convolution.transform(cx, entries.take().expect("it is made once"));
        let shared = (self.is_urgent && plan.len >= cx.thresholds.shared_transform).then(&mut transform);
        let help = |piece: &mut Piece<N>| {
            places.with(|cx, kept| {
                let matrix =
                    shared.unwrap_or_else(|| self.convolution.transform(cx, kept.entries(*plan, self.label)));
                self.compute(cx, matrix, piece)
            })
        };
        let mut matrix = shared;
        let mut compute =
            |piece: &mut Piece<N>| self.compute(cx, *matrix.get_or_insert_with(&mut transform), piece);
        // The shorter a node's transforms are, the sooner it asks for their products.
        let slack = if self.is_urgent { plan.len } else { usize::MAX };
        let result = self.threads.beside(&later, slack, &help, || {
            let result = chain(&mut |range| self.limbs(cx, &mut compute, &later, range));
            if wanted {
                (0..later.len()).for_each(|place| _ = later.try_do(place, &mut compute));
            }
            result
        });
        drop(later);

        let whole = |[mut sum, carries]: [Buffer<'c>; 2]| {
            let mut carries = &carries[..];
            for run in (0..runs).rev() {
                let carries = carries.split_off(carries.len() - lengths(run)[1]..).expect("as many");
                add_signed(&mut sum[self.bounds(run)[1]..], carries);
            }
            within(sum, 0, window.len(), window.end < *end)
        };
        (result, wanted.then(|| memory.map(|sums| sums.map(whole))))
    }

    /// Limbs of the first vector's product, counted from the window's start.
    fn limbs<'c>(
        &self,
        cx: &'c Context,
        mut compute: impl FnMut(&mut Piece<N>),
        later: &Later<Piece<N>>,
        range: Range<usize>,
    ) -> [Int<'c>; N] {
        let Convolution { window, end, .. } = &self.convolution;
        let (len, width) = (end - window.start, range.end.min(window.len()));
        let (start, end) = (
            range.start.saturating_sub(GUARD).min(len - 1),
            if width < len { width } else { len + CARRY_LIMBS },
        );
        let needed = || {
            (0..self.runs())
                .filter(|&run| self.bounds(run)[0] < end && start + CARRY_LIMBS < self.bounds(run)[2])
        };
        needed().for_each(|run| _ = later.try_do(self.reordered(run), &mut compute));

        let mut sums: [_; N] = from_fn(|_| Buffer::stale(cx, end - start));
        for run in needed().rev() {
            let ([from, middle, _], piece) =
                (self.bounds(run), Threads::ask(later, self.reordered(run), &mut compute));
            let [low, high] = [from, middle].map(|limb| limb.clamp(start, end));
            for ((sum, stretch), carries) in sums.iter_mut().zip(&piece.stretches).zip(&piece.carries) {
                sum[low - start..high - start]
                    .copy_from_slice(stretch.get(low - from..high - from).unwrap_or_default());
                add_signed(&mut sum[high - start..], &carries[start.saturating_sub(middle)..]);
            }
        }
        sums.map(|sum| within(sum, range.start - start, width - range.start, width < len))
    }
}

/// Adds a number in two's complement, modulo the width of `sum`.
fn add_signed(sum: &mut [u64], part: &[u64]) {
    let (low, high) = sum.split_at_mut(part.len().min(sum.len()));
    let carry = i128::from(limbs::add::<false>(low, part));
    limbs::add_signed(high, carry - part.last().map_or(0, |top| i128::from(top >> 63)));
}
