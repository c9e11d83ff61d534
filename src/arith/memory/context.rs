//! What every computation needs at hand: the instruction set, its thresholds, and scratch memory.

use super::pool::Pool;
use crate::arith::product::{fft, ntt};
use crate::{simd::Isa, thresholds::Thresholds};
use alloc::boxed::Box;
use core::cell::{OnceCell, RefCell};

/// Shared by reference within one call. Other threads get plain slices, never the context.
pub struct Context {
    pub isa: Isa,
    pub thresholds: Thresholds,
    pub(super) pool: Pool,
    annex: OnceCell<Box<Context>>,
    /// What [`Context::count_work`] has summed.
    #[cfg(feature = "__internals")]
    pub work: core::cell::Cell<u64>,
    pub(in crate::arith) fft: RefCell<fft::Tables>,
    pub(in crate::arith) ntt: RefCell<[ntt::Tables; ntt::MAX_PRIMES]>,
}

impl Context {
    pub fn new(isa: Isa) -> Self {
        Self::with_thresholds(isa, Thresholds::of(isa))
    }

    pub fn with_thresholds(isa: Isa, thresholds: Thresholds) -> Self {
        Self {
            isa,
            thresholds,
            pool: Pool::new(),
            annex: OnceCell::new(),
            #[cfg(feature = "__internals")]
            work: 0.into(),
            fft: RefCell::default(),
            ntt: RefCell::default(),
        }
    }

    /// Counts passes over so many limbs, for the tests that hard shapes stay quasi-linear.
    #[inline(always)]
    #[allow(unused_variables, reason = "only the tests count")]
    pub fn count_work(&self, passes: usize, limbs: usize) {
        #[cfg(feature = "__internals")]
        self.work.set(self.work.get() + passes as u64 * limbs as u64);
    }

    /// From now on no memory is freed before the context is.
    #[inline]
    pub fn keep_all_memory(&self) {
        self.pool.keep_all();
    }

    /// A pool for the memory that helpers work in, so that it stays in their caches.
    pub(in crate::arith) fn annex(&self) -> &Self {
        self.annex.get_or_init(|| Box::new(Self::with_thresholds(self.isa, self.thresholds)))
    }

    /// Bytes of scratch memory that this context keeps between calls.
    #[cfg(feature = "std")]
    #[inline]
    pub fn bytes_held(&mut self) -> usize {
        let twiddles: usize = self.ntt.get_mut().iter().map(|tables| tables.twiddles.capacity()).sum();
        8 * (self.pool.words() + self.fft.get_mut().words() + twiddles)
            + self.annex.get_mut().map_or(0, |annex| annex.bytes_held())
    }
}
