//! What every computation needs at hand: the instruction set, its thresholds, and scratch memory.

use super::{Buffer, ntt, pool::Pool};
use crate::{simd::Isa, thresholds::Thresholds};
use core::cell::RefCell;

/// Shared by reference within one call. Other threads get plain slices, never the context.
pub struct Context {
    pub isa: Isa,
    pub thresholds: Thresholds,
    pool: Pool,
    pub(super) ntt: RefCell<ntt::Scratch>,
}

impl Context {
    pub fn new(isa: Isa) -> Self {
        Self::with_thresholds(isa, Thresholds::of(isa))
    }

    pub fn with_thresholds(isa: Isa, thresholds: Thresholds) -> Self {
        Self { isa, thresholds, pool: Pool::default(), ntt: RefCell::default() }
    }

    /// An empty buffer with room for `capacity` words.
    #[inline]
    pub fn buffer(&self, capacity: usize) -> Buffer<'_> {
        self.pool.take(capacity)
    }

    #[inline]
    pub fn zeros(&self, len: usize) -> Buffer<'_> {
        let mut buffer = self.buffer(len);
        buffer.resize(len, 0);
        buffer
    }

    /// Bytes of scratch memory that this context keeps between calls.
    #[inline]
    pub fn bytes_held(&self) -> usize {
        8 * (self.pool.words() + self.ntt.borrow().words())
    }
}
