//! Finds the critical path of a call, by running it on one thread as if it had any number.

use core::cell::{Cell, RefCell};
use std::{time::Instant, vec::Vec};

/// Seconds of one call, cut up as it is for helpers.
#[derive(Clone, Copy)]
pub struct Reading {
    /// Of all threads together.
    pub work: f64,
    /// In the longest row of pieces that each wait for the last, if handing over cost nothing.
    pub path: f64,
}

/// The real time since the start, less what other threads would have spared this one.
#[derive(Clone, Copy)]
struct Clock {
    start: Instant,
    spared: f64,
}

std::thread_local! {
    static CLOCK: Cell<Option<Clock>> = const { Cell::new(None) };
    /// For the work that is beside the chain now: its address, and when each item would be done.
    static DUE: RefCell<Vec<(usize, Vec<f64>)>> = const { RefCell::new(Vec::new()) };
}

/// Runs `work` on this thread.
pub fn measure(work: &mut dyn FnMut()) -> Reading {
    let start = Instant::now();
    let outer = CLOCK.replace(Some(Clock { start, spared: 0.0 }));
    work();
    let reading = Reading { path: now(), work: start.elapsed().as_secs_f64() };
    CLOCK.set(outer);
    reading
}

pub(super) fn is_running() -> bool {
    CLOCK.get().is_some()
}

fn now() -> f64 {
    CLOCK.get().map_or(0.0, |clock| clock.start.elapsed().as_secs_f64() - clock.spared)
}

fn set(time: f64) {
    CLOCK.set(CLOCK.get().map(|clock| Clock { spared: clock.spared + now() - time, ..clock }));
}

/// Runs pieces that would start together, until `next` says that there was none left. It gives the time by which each
/// would be done, with all before it: the first makes the transforms that each other thread would make for itself.
fn side_by_side(next: &mut dyn FnMut() -> bool) -> Vec<f64> {
    let (start, mut ends) = (now(), Vec::new());
    while next() {
        ends.push(now().max(ends.last().copied().unwrap_or(start)));
        set(start);
    }
    ends
}

/// For work that is waited for at once.
pub(super) fn region(next: &mut dyn FnMut() -> bool) {
    side_by_side(next).last().into_iter().for_each(|&end| set(end));
}

/// Runs `own`, after what helpers would do beside it.
#[cfg(feature = "rayon")]
pub(super) fn beside<T, R>(later: &super::Later<T>, help: &dyn Fn(&mut T), own: impl FnOnce() -> R) -> R {
    let mut ends = std::vec![0.0; later.len() - later.open()];
    ends.extend(side_by_side(&mut || later.help(help)));
    let last = ends.last().copied().unwrap_or(0.0);
    DUE.with_borrow_mut(|due| due.push((core::ptr::from_ref(later).addr(), ends)));
    let result = own();
    DUE.with_borrow_mut(Vec::pop);
    set(now().max(last));
    result
}

/// Waits for one item of that.
#[cfg(feature = "rayon")]
pub(super) fn wait_for<T>(later: &super::Later<T>, index: usize) {
    let address = core::ptr::from_ref(later).addr();
    let end =
        DUE.with_borrow(|due| due.iter().find(|(other, _)| *other == address).map(|(_, ends)| ends[index]));
    end.into_iter().for_each(|end| set(now().max(end)));
}
