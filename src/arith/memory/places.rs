//! The contexts that helpers work in. They belong to the one that is helped, so their memory goes when its does.

use super::Context;
use crate::arith::{product::pieces::Kept, threads::Threads};
use crate::{simd::Isa, thresholds::Thresholds};
use alloc::{boxed::Box, vec::Vec};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The alignment keeps what helpers write out of the calling thread's cache lines.
#[repr(align(128))]
pub struct Places {
    isa: Isa,
    thresholds: Thresholds,
    #[allow(clippy::vec_box, reason = "a place is large, and is taken out for each piece of work")]
    idle: Mutex<Vec<Box<Place>>>,
}

#[repr(align(128))]
struct Place {
    /// The worker that was here last, whose cache may still hold it.
    worker: Option<usize>,
    cx: Context,
    kept: Kept,
}

impl Place {
    fn words(&mut self) -> usize {
        self.cx.words() + self.cx.helpers.words() + self.kept.words()
    }
}

/// Nothing panics under this lock.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Places {
    pub fn new(isa: Isa, thresholds: Thresholds) -> Self {
        Self { isa, thresholds, idle: Mutex::default() }
    }

    /// Runs `work` in a place that nobody else is using. There are as many as have been in use at once.
    pub fn with(&self, work: impl FnOnce(&Context, &mut Kept)) {
        let (worker, mut idle) = (Threads::worker(), lock(&self.idle));
        let index = idle.iter().position(|place| place.worker == worker).unwrap_or(0);
        let place = (index < idle.len()).then(|| idle.remove(index));
        drop(idle);
        let cx = || Context::with_thresholds(self.isa, self.thresholds);
        let mut place = place.unwrap_or_else(|| Box::new(Place { worker, cx: cx(), kept: Kept::default() }));
        place.worker = worker;
        work(&place.cx, &mut place.kept);
        lock(&self.idle).push(place);
    }

    #[allow(clippy::vec_box, reason = "as above")]
    fn all(&mut self) -> &mut Vec<Box<Place>> {
        self.idle.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn words(&mut self) -> usize {
        self.all().iter_mut().map(|place| place.words()).sum()
    }

    /// It keeps one place at most.
    pub fn shrink_to(&mut self, words: usize) {
        if self.words() > words {
            self.all().truncate(1);
            self.all().retain_mut(|place| {
                place.kept.shrink_to(words / 2);
                place.cx.free_spares(words - place.kept.words())
            });
        }
    }
}
