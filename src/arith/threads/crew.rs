//! The helpers that a calling thread asks its rayon pool for.
//!
//! Nothing waits for a helper to come, so a pool that is busy or blocked costs only speed. Each calling thread has one
//! crew. Its pool never changes, so a request that is served late serves its next call.

use super::{lend::Desk, sync};
use core::cell::{Cell, RefCell};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::Arc;

/// Offers after which a helper goes back to the pool, so that the pool's other tasks get their turn.
const TENURE: usize = 1024;

/// Most requests that may wait in all pools together. Without this, short-lived callers would fill a blocked pool.
const MOST_WAITING: usize = 4096;

static WAITING: AtomicUsize = AtomicUsize::new(0);

#[derive(Default)]
struct Crew {
    desk: Desk,
    /// Helpers at work, and those asked for.
    hired: AtomicUsize,
    /// Helpers at work.
    present: AtomicUsize,
}

std::thread_local! {
    /// This thread's own crew, or the one that it is helping.
    static CREW: RefCell<Arc<Crew>> = RefCell::default();
    /// The product of the threads that each enclosing piece of shared work can use.
    static WIDTH: Cell<usize> = const { Cell::new(1) };
}

/// Runs `own`, while up to `seats` helpers each run `theirs`. The whole crew, with its caller, is at most `threads`.
pub fn share(threads: usize, seats: usize, own: &dyn Fn(), theirs: &(dyn Fn() + Sync)) {
    // A thread that is being torn down has no crew.
    let Ok(crew) = CREW.try_with(|crew| crew.borrow().clone()) else { return own() };
    let width = WIDTH.get().saturating_mul(seats + 1);
    let inside = |work: &dyn Fn()| {
        let _outer = Restore(WIDTH.replace(width));
        work();
    };
    crew.desk.lend(&|| inside(theirs), seats, width, &|| {
        hire(&crew, width.min(threads) - 1);
        inside(own);
    });
}

/// Asks for `wanted` helpers, and counts those that are at work now. Each piece of shared work gets its share.
pub fn muster(wanted: usize) -> usize {
    let count = |crew: &RefCell<Arc<Crew>>| {
        let (crew, width) = (crew.borrow(), WIDTH.get());
        hire(&crew, wanted);
        ((crew.present.load(Relaxed) + 1) / width).saturating_sub(1)
    };
    CREW.try_with(count).unwrap_or(0)
}

struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        WIDTH.set(self.0);
    }
}

fn hire(crew: &Arc<Crew>, wanted: usize) {
    let one_more = |hired| (hired < wanted && WAITING.load(Relaxed) < MOST_WAITING).then_some(hired + 1);
    while crew.hired.fetch_update(Relaxed, Relaxed, one_more).is_ok() {
        let crew = crew.clone();
        WAITING.fetch_add(1, Relaxed);
        rayon::spawn(move || {
            WAITING.fetch_sub(1, Relaxed);
            help(&crew);
            crew.hired.fetch_sub(1, Relaxed);
        });
    }
}

fn help(crew: &Arc<Crew>) {
    _ = CREW.try_with(|current| {
        let own = current.replace(crew.clone());
        // A worker may come upon its own request once its call is over.
        let (mut offers, mut pauses) = (if Arc::ptr_eq(&own, crew) { TENURE } else { 0 }, 0);
        crew.present.fetch_add(1, Relaxed);
        while offers < TENURE && pauses < sync::PATIENCE {
            (offers, pauses) =
                if crew.desk.borrow(0) { (offers + 1, 0) } else { (offers, sync::pause(pauses)) };
        }
        crew.present.fetch_sub(1, Relaxed);
        current.replace(own);
    });
}
