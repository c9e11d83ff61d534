//! What every computation needs at hand: the instruction set, its thresholds, and scratch memory.

use crate::arith::{check_size, memory::pool::Pool, parallel::Threads, product::fft, product::ntt};
use crate::{simd::Isa, thresholds::Thresholds};
use core::cell::RefCell;

/// Shared by reference within one call. Other threads get plain slices, never the context.
pub struct Context {
    pub isa: Isa,
    pub thresholds: Thresholds,
    pub(super) pool: Pool,
    pub(in crate::arith) fft: RefCell<fft::Scratch>,
    pub(in crate::arith) ntt: RefCell<ntt::Scratch>,
}

impl Context {
    pub fn new(isa: Isa) -> Self {
        Self::with_thresholds(isa, Thresholds::of(isa))
    }

    pub fn with_thresholds(isa: Isa, thresholds: Thresholds) -> Self {
        Self { isa, thresholds, pool: Pool::new(), fft: RefCell::default(), ntt: RefCell::default() }
    }

    /// Runs a computation on operands of up to `limbs` limbs, inside the rayon pool if it is going to use that.
    #[inline(always)]
    pub fn compute<R: Send>(&mut self, limbs: usize, work: impl FnOnce(&Self) -> R + Send) -> R {
        check_size(limbs);
        // The longest transforms are about half as long as the operands.
        Threads::from(limbs / 2, self.thresholds.parallel_transform).enter(move || work(self))
    }

    /// Bytes of scratch memory that this context keeps between calls.
    #[cfg(feature = "std")]
    #[inline]
    pub fn bytes_held(&mut self) -> usize {
        8 * (self.pool.words() + self.ntt.get_mut().words) + size_of_val(&self.fft.get_mut()[..])
    }
}
