//! The length of transform for a product, and how the longer factor is cut into blocks for it.

use crate::simd::{Prime, kernel::ntt::SHORTEST};
use core::ops::Range;

/// Coefficients below the window that are still summed. All lower ones are worth under 2^−30 of its unit.
const GUARD: usize = 2;

pub struct Plan {
    /// 2^k or 3·2^k.
    pub len: usize,
    /// The limbs that were asked for.
    pub window: Range<usize>,
    /// The coefficients of the product that are needed.
    pub outputs: Range<usize>,
    /// Whether the product has coefficients above `outputs`.
    pub is_cut_short: bool,
    entry_len: usize,
    /// The coefficients of the vectors that reach `outputs`.
    inputs: Range<usize>,
    block_len: usize,
}

/// One convolution: these coefficients of a vector, times the matrix, add to these of the product.
pub struct Block {
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
}

impl Plan {
    /// The cheapest plan for a `width`×`width` matrix times `vectors` vectors.
    pub fn new(
        entry_len: usize,
        vector_len: usize,
        window: Range<usize>,
        width: usize,
        vectors: usize,
    ) -> Self {
        let total = entry_len + vector_len - 1;
        let end = window.end.min(total);
        let outputs = window.start.saturating_sub(GUARD).min(end)..end;
        let inputs = (outputs.start + 1).saturating_sub(entry_len)..vector_len.min(end);
        // A single block may wrap around, onto coefficients below the outputs.
        let single = entry_len.max(end - inputs.start).max(inputs.end + entry_len - 1 - outputs.start);
        let block_len = |len: usize| if len >= single { len } else { len + 1 - entry_len };
        let cost = |len: usize| {
            let blocks = (vectors * inputs.len().div_ceil(block_len(len))) as u64;
            // In levels of butterflies. Loading, multiplying and recombining cost about 16 for two transforms.
            let (levels, width) = (u64::from(len.next_power_of_two().ilog2()), width as u64);
            (len as u64 + 64) * (width * (levels + 2) + blocks * (2 * levels + 16))
        };
        let (mut best, mut len) = (length_from(entry_len), length_from(entry_len));
        while len < single {
            len = length_from(len + 1);
            if cost(len) < cost(best) {
                best = len;
            }
        }
        assert!(
            best.trailing_zeros() as usize <= Prime::TWO_ADICITY,
            "the NTT's primes have no roots of this order"
        );
        Self {
            len: best,
            window,
            block_len: block_len(best),
            outputs,
            is_cut_short: end < total,
            entry_len,
            inputs,
        }
    }

    /// The most products of two limbs that one entry adds to a coefficient of one block.
    pub fn terms(&self) -> usize {
        self.entry_len.min(self.block_len).min(self.inputs.len())
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.inputs.clone().step_by(self.block_len).map(|start| {
            let end = self.inputs.end.min(start + self.block_len);
            let outputs = self.outputs.start.max(start)..self.outputs.end.min(end + self.entry_len - 1);
            Block { inputs: start..end, outputs }
        })
    }
}

/// The shortest transform of at least `len` points.
fn length_from(len: usize) -> usize {
    let power = len.max(SHORTEST).next_power_of_two();
    if power >= 4 * SHORTEST && power / 4 * 3 >= len { power / 4 * 3 } else { power }
}
