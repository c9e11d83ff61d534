//! How a product is cut into convolutions of one length.

use core::ops::Range;

/// Limbs below a window that are still summed. All lower ones are worth under 2^−30 of its unit.
pub const GUARD: usize = 2;

/// A low part is cut by its inputs, and the blocks' outputs overlap. A middle part is cut by its outputs: then the
/// inputs overlap, and what wraps around lands below the outputs.
pub struct Cut {
    entry_len: usize,
    /// The limbs of the product that are summed.
    outputs: Range<usize>,
    /// The limbs that are cut into blocks, and how many go into each.
    whole: Range<usize>,
    step: usize,
    is_middle: bool,
}

/// One convolution: these limbs of a vector, times the matrix, add to these of the product.
pub struct Block {
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
}

impl Cut {
    /// For convolutions of `len` limbs, which is more than `entry_len`. It has at least one block.
    pub fn new(len: usize, entry_len: usize, vector_len: usize, window: &Range<usize>) -> Self {
        let end = window.end.min(entry_len + vector_len);
        let outputs = window.start.saturating_sub(GUARD).min(end)..end;
        let inputs = outputs.start.saturating_sub(entry_len)..end.min(vector_len);
        let is_middle = outputs.len() <= inputs.len();
        let whole = if is_middle { outputs.clone() } else { inputs };
        Self { entry_len, outputs, whole, step: len - entry_len, is_middle }
    }

    pub fn count(&self) -> usize {
        self.whole.len().div_ceil(self.step).max(1)
    }

    pub fn block(&self, index: usize) -> Block {
        let from = self.whole.start + index * self.step;
        let (to, Range { start, end }) = (self.whole.end.min(from + self.step), self.outputs.clone());
        match self.is_middle {
            true => Block { inputs: from.saturating_sub(self.entry_len)..to, outputs: from..to },
            false => Block { inputs: from..to, outputs: start.max(from)..end.min(to + self.entry_len) },
        }
    }

    /// The most outputs that a block has in common with the one before.
    pub fn overlap(&self) -> usize {
        if self.is_middle { 0 } else { self.entry_len }
    }

    /// The limbs of the vector that a run of blocks reads.
    pub fn inputs(&self, blocks: &Range<usize>) -> Range<usize> {
        self.block(blocks.start).inputs.start..self.block(blocks.end - 1).inputs.end
    }

    /// The limbs of the product that a run of blocks adds to.
    pub fn outputs(&self, blocks: &Range<usize>) -> Range<usize> {
        self.block(blocks.start).outputs.start..self.block(blocks.end - 1).outputs.end
    }
}
