//! Buffers that return to their pool when dropped, so that a warm engine allocates nothing.
//!
//! Capacities come in classes that double. All buffers of a class are alike, so a repeated computation finds
//! what it needs whatever order they came back in.

use crate::simd::MAX_LANES;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ops::{Deref, DerefMut};

/// Words in the smallest class: an eighth over a power of two, to hold such a number with its carries.
const SMALLEST: usize = 576;

/// Buffers of the smallest class that are made together, so that a path first taken later finds one too.
/// Without `std` a free function's pool lasts for one call, and spares would be waste.
const FIRST_BATCH: usize = if cfg!(feature = "std") { 20 } else { 1 };

#[derive(Default)]
pub struct Pool {
    classes: RefCell<Vec<Vec<Vec<u64>>>>,
    words: Cell<usize>,
}

#[inline]
fn class_of(capacity: usize) -> usize {
    if capacity <= SMALLEST { 0 } else { ((capacity - 1) / SMALLEST).ilog2() as usize + 1 }
}

impl Pool {
    #[inline]
    pub fn take(&self, capacity: usize) -> Buffer<'_> {
        let class = class_of(capacity);
        let spare = self.classes.borrow_mut().get_mut(class).and_then(Vec::pop);
        Buffer { words: spare.unwrap_or_else(|| self.allocate(class)), pool: self }
    }

    #[cold]
    fn allocate(&self, class: usize) -> Vec<u64> {
        let make = || {
            self.words.set(self.words.get() + (SMALLEST << class));
            Vec::with_capacity(SMALLEST << class)
        };
        let mut classes = self.classes.borrow_mut();
        if classes.len() <= class {
            classes.resize_with(class + 1, Vec::new);
        }
        if class == 0 {
            classes[0].reserve(FIRST_BATCH);
            classes[0].resize_with(FIRST_BATCH - 1, make);
        }
        make()
    }

    /// Words in all buffers made so far.
    pub fn words(&self) -> usize {
        self.words.get()
    }
}

/// A vector of words that grows by trading itself in for a larger one from its pool.
pub struct Buffer<'c> {
    words: Vec<u64>,
    pool: &'c Pool,
}

impl Buffer<'_> {
    /// Makes room for `capacity` words in all.
    #[inline]
    pub fn make_room(&mut self, capacity: usize) {
        if capacity > self.words.capacity() {
            self.grow(capacity);
        }
    }

    #[cold]
    fn grow(&mut self, capacity: usize) {
        let mut larger = self.pool.take(capacity);
        larger.words.extend_from_slice(&self.words);
        *self = larger;
    }

    #[inline]
    pub fn resize(&mut self, len: usize, fill: u64) {
        self.make_room(len);
        self.words.resize(len, fill);
    }

    #[inline]
    pub fn push(&mut self, word: u64) {
        self.make_room(self.words.len() + 1);
        self.words.push(word);
    }

    #[inline]
    pub fn extend(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        self.make_room(self.words.len() + words.len());
        self.words.extend(words);
    }

    #[inline]
    pub fn extend_from_slice(&mut self, words: &[u64]) {
        self.make_room(self.words.len() + words.len());
        self.words.extend_from_slice(words);
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.words.truncate(len);
    }
}

/// `len` of `words`, which has `MAX_LANES` to spare, from an address that suits any vector.
#[inline]
pub fn aligned(words: &mut [u64], len: usize) -> &mut [u64] {
    let skip = words.as_ptr().addr().wrapping_neg() / 8 % MAX_LANES;
    &mut words[skip..skip + len]
}

impl Deref for Buffer<'_> {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        &self.words
    }
}

impl DerefMut for Buffer<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }
}

impl Drop for Buffer<'_> {
    #[inline]
    fn drop(&mut self) {
        let mut words = core::mem::take(&mut self.words);
        words.clear();
        if let Some(spares) = self.pool.classes.borrow_mut().get_mut(class_of(words.capacity())) {
            spares.push(words);
        }
    }
}
