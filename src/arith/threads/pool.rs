//! Whether the caller's rayon pool can be used, and how many threads it has.

use core::sync::atomic::{AtomicU8, Ordering::Acquire, Ordering::Release};
use std::{error::Error, panic, thread};

const UNKNOWN: u8 = 0;
const RUNNING: u8 = 1;
const BROKEN: u8 = 2;

/// The global pool's state. A lock or a `Once` here could be left held by a fork.
static GLOBAL: AtomicU8 = AtomicU8::new(UNKNOWN);

/// The threads that a call may use, its own included.
pub fn threads() -> usize {
    let is_running = rayon::current_thread_index().is_some()
        || match GLOBAL.load(Acquire) {
            UNKNOWN => !is_forked() && start_global(),
            state => state == RUNNING,
        };
    let threads = if is_running { rayon::current_num_threads() } else { 1 };
    if threads > 1 && is_forked() { 1 } else { threads }
}

/// A child has none of its parent's workers, and the locks that they held stay locked.
fn is_forked() -> bool {
    cfg_if::cfg_if! {
        if #[cfg(unix)] {
            use core::sync::atomic::{AtomicU32, Ordering::SeqCst};
            static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);
            let process = std::process::id();
            let first = FIRST_PROCESS.fetch_update(SeqCst, SeqCst, |first| (first == 0).then_some(process));
            first.is_err_and(|first| first != process)
        } else {
            false
        }
    }
}

/// Left to itself, rayon panics if the global pool cannot start, and it tries only once. So a plain thread goes first,
/// which leaves that one try to the user where no thread can start now.
#[cold]
fn start_global() -> bool {
    if !thread::Builder::new().spawn(|| ()).is_ok_and(|probe| probe.join().is_ok()) {
        return false;
    }
    // An error without a cause says that someone has tried before, but not how that ended.
    let has_failed =
        rayon::ThreadPoolBuilder::new().build_global().is_err_and(|error| error.source().is_some());
    let is_running = !has_failed && panic::catch_unwind(rayon::current_num_threads).is_ok();
    GLOBAL.store(if is_running { RUNNING } else { BROKEN }, Release);
    is_running
}
