//! What lending synchronises by. The package in `loom/` puts its own in place of this file.

pub use core::sync::atomic::AtomicUsize;
pub use std::sync::{Mutex, MutexGuard};
use std::{thread, time::Duration};

/// Pauses that only spin: some tens of microseconds in all.
const SPINS: u32 = 1024;

/// Pauses before a thread goes to sleep. After `SPINS` they give way to other threads, for some hundreds of microseconds.
pub const PATIENCE: u32 = SPINS + 512;

/// A sleep is short beside the work that was worth this long a wait.
const NAP: Duration = Duration::from_micros(50);

/// Waits a moment, the longer the more pauses there have been in a row, and counts this one.
pub fn pause(pauses: u32) -> u32 {
    match pauses {
        ..SPINS => core::hint::spin_loop(),
        SPINS..PATIENCE => thread::yield_now(),
        _ => thread::sleep(NAP),
    }
    pauses.saturating_add(1)
}
