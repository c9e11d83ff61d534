//! The helpers that a calling thread asks its rayon pool for.
//!
//! Nothing waits for a helper to come, so a pool that is busy or blocked costs only speed. Each calling thread has one
//! crew. Its pool never changes, so a request that is served late serves its next call.

use super::lend::{Desk, Terms};
use super::sync;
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

/// A thread that is being torn down has none.
fn current() -> Option<Arc<Crew>> {
    CREW.try_with(|crew| crew.borrow().clone()).ok()
}

/// Runs `own`, while helpers run `theirs` up to `turns` times. The whole crew, with its caller, is at most `threads`.
/// Without `slack`, `own` is a part of the same work, and ends with it.
pub fn share(threads: usize, turns: usize, slack: usize, own: &mut dyn FnMut(), theirs: &(dyn Fn() + Sync)) {
    let Some(crew) = current() else { return own() };
    let depth = WIDTH.get().saturating_mul(turns + 1);
    let theirs = || at_width(depth, theirs);
    crew.desk.lend(&theirs, Terms { turns, depth, slack }, &mut || {
        hire(&crew, depth.min(threads) - 1);
        at_width(if slack == 0 { depth } else { WIDTH.get() }, &mut *own);
    });
}

/// Whether a helper is at work. If not, one is asked for.
pub fn is_present() -> bool {
    let look = |crew: &RefCell<Arc<Crew>>| {
        let crew = crew.borrow();
        hire(&crew, 1);
        crew.present.load(Relaxed) > 0
    };
    CREW.try_with(look).unwrap_or(false)
}

/// Waits a moment for work that a helper has begun, or takes a part of that work. It counts the pauses in a row.
pub fn wait(pauses: u32) -> u32 {
    /// Shared work can use two threads at least, and so can any part that it offers in turn.
    const INSIDE: usize = 4;
    let has_helped =
        CREW.try_with(|crew| crew.borrow().desk.borrow_urgent(WIDTH.get().saturating_mul(INSIDE)));
    if has_helped == Ok(true) { 0 } else { sync::pause(pauses) }
}

fn at_width(width: usize, work: impl FnOnce()) {
    struct Restore(usize);

    impl Drop for Restore {
        fn drop(&mut self) {
            WIDTH.set(self.0);
        }
    }
    let _outer = Restore(WIDTH.replace(width));
    work();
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
                if crew.desk.borrow() { (offers + 1, 0) } else { (offers, sync::pause(pauses)) };
        }
        crew.present.fetch_sub(1, Relaxed);
        current.replace(own);
    });
}
