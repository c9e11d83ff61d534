//! The crate's only door to rayon. Serial and parallel code share one recursion through [`Threads::join`].

use super::Context;
use alloc::vec::Vec;

/// Whether a piece of work is to be shared with the caller's rayon pool.
#[derive(Clone, Copy)]
pub struct Threads(bool);

impl Threads {
    /// Shares work of this size if it reaches the threshold. Smaller work never touches the pool.
    #[inline]
    pub fn from(size: usize, threshold: usize) -> Self {
        Self(size >= threshold && available() > 1)
    }

    pub fn are_many(self) -> bool {
        self.0
    }

    /// Runs `work` on a thread of the pool. From outside it, every `join` would sleep until a worker woke.
    #[inline(always)]
    pub fn enter<R: Send>(self, work: impl FnOnce() -> R + Send) -> R {
        #[cfg(feature = "rayon")]
        if self.0 {
            return rayon::scope(|_| work());
        }
        work()
    }

    #[inline]
    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "rayon")]
        if self.0 {
            return rayon::join(a, b);
        }
        (a(), b())
    }

    #[inline]
    pub fn for_each<T: Send>(self, items: &mut [T], work: &(impl Fn(&mut T) + Sync)) {
        if self.0 && items.len() > 1 {
            let (left, right) = items.split_at_mut(items.len() / 2);
            self.join(|| self.for_each(left, work), || self.for_each(right, work));
        } else {
            items.iter_mut().for_each(work);
        }
    }
}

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
    let (part_cost, mut sum) = (total / (32 * available()), 0usize);
    let is_last_of_part = |item: &T| {
        sum = sum.saturating_add(cost(item));
        sum > part_cost && core::mem::take(&mut sum) > 0
    };
    take_turns(cx, items.split_inclusive_mut(is_last_of_part).collect(), work);
}

/// The calling thread starts at once and stands in for one of the pool's, which take a while to wake.
#[cfg(feature = "rayon")]
fn take_turns<T: Send>(cx: &Context, parts: Vec<&mut [T]>, work: &(impl Fn(&Context, &mut [T]) + Sync)) {
    let (isa, thresholds, helpers) = (cx.isa, cx.thresholds, available().min(parts.len()) - 1);
    // Left to the caller, the last part keeps it from falling asleep to wait for a helper.
    let reserved = usize::from(parts.len() >= 16);
    let parts = std::sync::Mutex::new(parts.into_iter());
    let next = |leaving: usize| parts.lock().ok().filter(|parts| parts.len() > leaving)?.next();
    rayon::in_place_scope(|scope| {
        for _ in 0..helpers {
            scope.spawn(|_| {
                let cx = Context::with_thresholds(isa, thresholds);
                core::iter::from_fn(|| next(reserved)).for_each(|part| work(&cx, part));
            });
        }
        core::iter::from_fn(|| next(0)).for_each(|part| work(cx, part));
    });
}

#[cfg(not(feature = "rayon"))]
fn take_turns<T>(cx: &Context, parts: Vec<&mut [T]>, work: &impl Fn(&Context, &mut [T])) {
    parts.into_iter().for_each(|part| work(cx, part));
}

#[cfg(feature = "rayon")]
fn available() -> usize {
    rayon::current_num_threads()
}

#[cfg(not(feature = "rayon"))]
fn available() -> usize {
    1
}
