//! Times how much of a call can be shared, by running it on one thread as if it had many.

use core::cell::Cell;
use std::time::Instant;

/// Seconds of one call.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// On one thread.
    pub total: f64,
    /// Of that, outside all shared work.
    pub serial: f64,
    /// On all the threads, if sharing cost nothing. No shared work is quicker than its longest piece.
    pub ideal: f64,
}

#[derive(Clone, Copy)]
struct State {
    threads: usize,
    /// Seconds in the finished regions of the current piece, and what the threads would save of them.
    shared: f64,
    saved: f64,
}

std::thread_local!(static STATE: Cell<Option<State>> = const { Cell::new(None) });

/// Runs `work` on this thread, cut up as it would be for `threads`.
pub fn measure(threads: usize, work: &mut dyn FnMut()) -> Reading {
    let outer = STATE.replace(Some(State { threads, shared: 0.0, saved: 0.0 }));
    let start = Instant::now();
    work();
    let total = start.elapsed().as_secs_f64();
    let State { shared, saved, .. } = STATE.replace(outer).expect("it was set above");
    Reading { total, serial: total - shared, ideal: total - saved }
}

pub(super) fn threads() -> Option<usize> {
    STATE.get().map(|state| state.threads)
}

/// Runs pieces that could run side by side, until `next` says that there was none left.
pub(super) fn region(next: &mut dyn FnMut() -> bool) {
    let Some(State { threads, shared, saved }) = STATE.get() else { return };
    let (mut sum, mut longest, mut has_more) = (0.0, 0f64, true);
    while has_more {
        let piece = measure(threads, &mut || has_more = next());
        (sum, longest) = (sum + piece.total, longest.max(piece.ideal));
    }
    let saved = saved + sum - longest.max(sum / threads as f64);
    STATE.set(Some(State { threads, shared: shared + sum, saved }));
}
