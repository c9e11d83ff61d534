//! Lending work that borrows from the stack to other threads. Outside the SIMD layer this is the only `unsafe`.
//!
//! A lender never waits for work that has not begun: it takes its offer back, and then waits only for the threads that
//! have taken it up. The package in `loom/` checks this hand-over, so all that it synchronises by comes from `sync`.
#![allow(unsafe_code)]

use super::sync::{AtomicUsize, Mutex, MutexGuard, pause};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::{any::Any, mem};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{boxed::Box, sync::PoisonError, vec::Vec};

/// Where the threads of one call offer work to each other.
#[derive(Default)]
#[repr(align(128))]
pub struct Desk {
    offers: Mutex<Vec<Offer>>,
    /// The seats of all offers. It lets idle threads look without locking, and nothing relies on it.
    seats: AtomicUsize,
}

struct Offer {
    /// It lives for as long as this offer is on the desk, and after that until its borrowers are done.
    loan: *const Loan<'static>,
    /// How many more threads may take it up.
    seats: usize,
    depth: usize,
}

// SAFETY: the pointer stands for a shared reference, and every field of a `Loan` is `Sync`.
unsafe impl Send for Offer {}

struct Loan<'a> {
    work: &'a (dyn Fn() + Sync),
    borrowers: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

/// Nothing panics under these locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Desk {
    /// Runs `own`, and meanwhile lets up to `seats` threads run `work`. Then it waits for those that have begun, and
    /// helps with offers of a greater `depth`. A panic of theirs goes on from here once all are done.
    pub fn lend(&self, work: &(dyn Fn() + Sync), seats: usize, depth: usize, own: &dyn Fn()) {
        let loan = Loan { work, borrowers: AtomicUsize::new(0), panic: Mutex::new(None) };
        let address = (&raw const loan).cast();
        self.edit(lock(&self.offers), |offers| offers.push(Offer { loan: address, seats, depth }));
        // From here to the end of the loop nothing unwinds, so `loan` outlives every use of `address`.
        let outcome = catch_unwind(AssertUnwindSafe(own));
        self.edit(lock(&self.offers), |offers| offers.retain(|offer| offer.loan != address));
        let mut waits = 0;
        while loan.borrowers.load(Acquire) > 0 {
            waits = if self.borrow(depth.saturating_add(1)) { 0 } else { pause(waits) };
        }
        let theirs = lock(&loan.panic).take();
        if let Some(payload) = outcome.err().or(theirs) {
            resume_unwind(payload);
        }
    }

    /// Runs the oldest offer of at least this depth, and says whether there was one. It never unwinds.
    pub fn borrow(&self, depth: usize) -> bool {
        let Some(loan) = self.take_seat(depth) else { return false };
        // SAFETY: this thread counts among the borrowers, so the lender is still waiting.
        let Loan { work, borrowers, panic } = unsafe { &*loan };
        if let Err(payload) = catch_unwind(AssertUnwindSafe(work)) {
            // Dropping an earlier payload could panic in turn.
            mem::forget(lock(panic).replace(payload));
        }
        // The loan is not touched after this, which also shows the lender all that the work wrote.
        borrowers.fetch_sub(1, Release);
        true
    }

    fn take_seat(&self, depth: usize) -> Option<*const Loan<'static>> {
        if self.seats.load(Relaxed) == 0 {
            return None;
        }
        self.edit(self.offers.try_lock().ok()?, |offers| {
            let offer = offers.iter_mut().find(|offer| offer.seats > 0 && offer.depth >= depth)?;
            offer.seats -= 1;
            // SAFETY: the offer is on the desk, and the lender needs this lock to take it off. So it sees this count.
            unsafe { &*offer.loan }.borrowers.fetch_add(1, Relaxed);
            Some(offer.loan)
        })
    }

    fn edit<R>(
        &self,
        mut offers: MutexGuard<'_, Vec<Offer>>,
        change: impl FnOnce(&mut Vec<Offer>) -> R,
    ) -> R {
        let result = change(&mut offers);
        self.seats.store(offers.iter().fold(0, |seats, offer| offer.seats.saturating_add(seats)), Relaxed);
        result
    }
}
