//! The crate's only door to other threads. Serial and shared work are the same code, through [`Threads::for_each`].

cfg_if::cfg_if! {
    if #[cfg(feature = "rayon")] {
        mod crew;
        mod lend;
        mod pool;
        mod sync;
    }
}
#[cfg(feature = "__internals")]
pub mod meter;

use super::Context;
use alloc::vec::Vec;

/// How many threads a piece of work may use, the calling one included.
#[derive(Clone, Copy)]
pub struct Threads(usize);

impl Threads {
    pub const ONE: Self = Self(1);

    /// Shares work of this size if it reaches the threshold. Smaller work never touches the pool.
    #[inline]
    pub fn from(size: usize, threshold: usize) -> Self {
        if size >= threshold { Self::available() } else { Self::ONE }
    }

    fn available() -> Self {
        #[cfg(feature = "__internals")]
        if let Some(threads) = meter::threads() {
            return Self(threads);
        }
        #[cfg(feature = "rayon")]
        return Self(pool::threads());
        #[cfg(not(feature = "rayon"))]
        Self::ONE
    }

    /// These threads for a part that reaches the threshold, and else one.
    #[inline]
    pub fn for_part(self, size: usize, threshold: usize) -> Self {
        if size >= threshold { self } else { Self::ONE }
    }

    /// Asks for `wanted` threads in all, and returns how many of those are here already. That is the count to split
    /// work by where splitting adds to it.
    #[inline]
    pub fn at_hand(self, wanted: usize) -> usize {
        let wanted = wanted.min(self.0);
        #[cfg(feature = "__internals")]
        if meter::threads().is_some() {
            return wanted;
        }
        #[cfg(feature = "rayon")]
        if wanted > 1 {
            return wanted.min(1 + crew::muster(wanted - 1));
        }
        wanted
    }

    #[inline]
    pub fn are_many(self) -> bool {
        self.0 > 1
    }

    /// The calling thread takes items from the front and helpers from the back, so each tends to meet the same memory.
    #[inline]
    pub fn for_each<I>(self, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: DoubleEndedIterator + ExactSizeIterator + Send,
    {
        if self.are_many() && items.len() > 1 {
            let work = |items: &mut dyn Iterator<Item = I::Item>| items.for_each(&work);
            self.take_turns(items, &work, &work);
        } else {
            items.for_each(work);
        }
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (mut a, mut b, mut results) = (Some(a), Some(b), (None, None));
        let halves: [&mut (dyn FnMut() + Send); 2] =
            [&mut || results.0 = a.take().map(|a| a()), &mut || results.1 = b.take().map(|b| b())];
        self.for_each(halves.into_iter(), |half| half());
        results.0.zip(results.1).expect("both have run")
    }

    /// Gives the calling thread its share of `items`, and each helper that comes its own.
    #[allow(unused_variables, reason = "without rayon no helper comes")]
    fn take_turns<I>(self, mut items: I, own: &Turn<I::Item>, theirs: &SharedTurn<I::Item>)
    where
        I: DoubleEndedIterator + ExactSizeIterator + Send,
    {
        #[cfg(feature = "__internals")]
        if meter::threads().is_some() {
            return meter::region(&mut || items.next().map(|item| own(&mut [item].into_iter())).is_some());
        }
        cfg_if::cfg_if! {
            if #[cfg(feature = "rayon")] {
                use core::iter::from_fn;
                let (seats, items) = (items.len().clamp(1, self.0) - 1, std::sync::Mutex::new(&mut items));
                let own = || own(&mut from_fn(|| items.lock().ok()?.next()));
                crew::share(self.0, seats, &own, &|| theirs(&mut from_fn(|| items.lock().ok()?.next_back())));
            } else {
                own(&mut items);
            }
        }
    }
}

/// What one thread does with the items that fall to it.
type Turn<'a, T> = dyn Fn(&mut dyn Iterator<Item = T>) + 'a;
type SharedTurn<'a, T> = dyn Fn(&mut dyn Iterator<Item = T>) + Sync + 'a;

/// Runs `work` over all `items`, in parts for several threads if their `cost`, in products of two limbs, is worth it.
/// Each other thread gets a context of its own.
pub fn share<T: Send>(
    cx: &Context,
    items: &mut [T],
    cost: &(impl Fn(&T) -> usize + Sync),
    work: &(impl Fn(&Context, &mut [T]) + Sync),
) {
    let total = items.iter().map(cost).fold(0, usize::saturating_add);
    let threads = Threads::from(if items.len() > 1 { total } else { 0 }, cx.thresholds.parallel_batch.max(1));
    if !threads.are_many() {
        return work(cx, items);
    }
    // Many parts for each thread even out their speeds.
    let (part_cost, mut sum) = (total / (32 * threads.0), 0usize);
    let is_last_of_part = |item: &T| {
        sum = sum.saturating_add(cost(item));
        sum > part_cost && core::mem::take(&mut sum) > 0
    };
    let parts: Vec<_> = items.split_inclusive_mut(is_last_of_part).collect();
    let (isa, thresholds) = (cx.isa, cx.thresholds);
    threads.take_turns(parts.into_iter(), &|parts| parts.for_each(|part| work(cx, part)), &|parts| {
        let cx = Context::with_thresholds(isa, thresholds);
        parts.for_each(|part| work(&cx, part));
    });
}
