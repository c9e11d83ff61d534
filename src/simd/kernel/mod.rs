//! The vector loops, each written once for every instruction set.

pub mod digits;
pub mod residues;
pub mod transform;

use super::{Block, Simd};

/// `words`, whose count is a multiple of the lanes', as vectors.
#[inline(always)]
fn blocks<S: Simd>(words: &[u64]) -> &[Block<S>] {
    bytemuck::cast_slice(words)
}

#[inline(always)]
fn blocks_mut<S: Simd>(words: &mut [u64]) -> &mut [Block<S>] {
    bytemuck::cast_slice_mut(words)
}
