//! Products of integers of middling length, and of matrices of them, by a Fourier transform in doubles.
//!
//! A limb is four signed digits of at most 2^15 in size. Up to [`LONGEST`] limbs, rounding errors stay below ½
//! for every input: docs/algorithm.md has the bound. At these lengths a second thread gains nothing.

mod roots;
#[cfg(test)]
mod tests;

use crate::arith::{Buffer, Context, Int, memory::aligned, product::Factor};
use crate::simd::kernel::fft::{self as kernel, Point, SHORTEST, Twiddles};
use crate::simd::{MAX_LANES, add_with_carry};
use alloc::vec::Vec;
use bytemuck::{cast_slice, cast_slice_mut};
use core::{array::from_fn, ops::Range};

/// The most limbs in a transform. An entry has at most half as many.
const LONGEST: usize = 4096;

/// Limbs below a window that are still summed. All lower ones are worth under 2^−30 of its unit.
const GUARD: usize = 1;

/// The table of roots, which is kept from one product to the next.
pub type Scratch = Vec<Twiddles>;

/// The best length of transform for `vectors` products of `rows` with vectors of `vector_len` limbs, if there is one.
pub fn length_for<const N: usize>(
    cx: &Context,
    rows: &[[Factor; N]; N],
    vector_len: usize,
    vectors: usize,
    window: &Range<usize>,
) -> Option<usize> {
    let (entry_len, longest) = (entry_len(rows), LONGEST.min(cx.thresholds.longest_fft));
    // Processors with no operating system seldom have doubles in hardware.
    if cfg!(target_os = "none") || 2 * entry_len > longest {
        return None;
    }
    // In levels of butterflies, with loading, multiplying and carrying.
    let cost = |&len: &usize| {
        let blocks = Cut::new(len, entry_len, vector_len, window).blocks().len() * vectors;
        let levels = len.ilog2() as usize;
        (len + 16).saturating_mul(N * (levels + 3) + blocks * (2 * levels + 14))
    };
    let shortest = (entry_len * 5 / 4 + 2).max(SHORTEST).next_power_of_two();
    (0..4).map(|doublings| shortest << doublings).filter(|&len| len <= longest).min_by_key(cost)
}

/// The words that hold a factor's digits. Most factors need no more than their limbs.
pub fn word_count(factor: &Factor) -> usize {
    let fill = u64::from(factor.negative).wrapping_neg();
    factor.limbs.len() + usize::from(factor.limbs.last().is_none_or(|top| (top ^ fill) >> 62 != 0))
}

fn entry_len<const N: usize>(rows: &[[Factor; N]; N]) -> usize {
    rows.as_flattened().iter().map(word_count).fold(1, usize::max).next_multiple_of(2)
}

/// Words of four signed digits. Adding 2^15 to every digit and taking it off again without borrowing gives those.
fn balance<'c>(cx: &'c Context, factor: Factor) -> Buffer<'c> {
    const HALVES: u64 = 0x8000_8000_8000_8000;
    let (mut words, mut carry) = (Buffer::stale(cx, word_count(&factor)), false);
    let mut next = |limb: u64| {
        let sum;
        (sum, carry) = add_with_carry::<false>(limb, HALVES, carry);
        sum ^ HALVES
    };
    let (low, top) = words.split_at_mut(factor.limbs.len());
    let ((fours, rest), (limb_fours, limb_rest)) = (low.as_chunks_mut::<4>(), factor.limbs.as_chunks());
    // Four at a time, the compiler keeps the carry in its flag.
    for (words, &[a, b, c, d]) in fours.iter_mut().zip(limb_fours) {
        *words = [next(a), next(b), next(c), next(d)];
    }
    rest.iter_mut().zip(limb_rest).for_each(|(word, &limb)| *word = next(limb));
    top.iter_mut().for_each(|word| *word = next(u64::from(factor.negative).wrapping_neg()));
    words
}

/// The transforms of the entries of a matrix.
pub struct Spectra<'c, const N: usize> {
    memory: Buffer<'c>,
    len: usize,
    entry_len: usize,
    is_transposed: bool,
}

impl<'c, const N: usize> Spectra<'c, N> {
    /// `len` comes from [`length_for`].
    pub fn new(cx: &'c Context, rows: [[Factor; N]; N], len: usize) -> Self {
        let entry_len = entry_len(&rows);
        assert!(N <= 2 && len <= LONGEST && entry_len <= LONGEST / 2, "the FFT is not exact at this length");
        let mut memory = Buffer::stale(cx, 4 * len * N * N + MAX_LANES);
        roots::extend(&mut cx.fft.borrow_mut(), len);
        let (isa, twiddles) = (cx.isa, &cx.fft.borrow()[..]);
        for (&factor, points) in rows.as_flattened().iter().zip(arrays(&mut memory, len)) {
            kernel::forward(isa, twiddles, &balance(cx, factor), points);
        }
        Self { memory, len, entry_len, is_transposed: false }
    }

    pub fn transpose(&mut self) {
        self.is_transposed ^= true;
    }

    /// The limbs in `window` of the product with `vector`, as [`super::transforms::multiply`] gives them.
    pub fn times(&mut self, vector: [Factor; N], window: Range<usize>) -> [Int<'c>; N] {
        let (cx, len) = (self.memory.cx, self.len);
        let (isa, twiddles) = (cx.isa, &cx.fft.borrow()[..]);
        let mut entries = arrays(&mut self.memory, len);
        let rows: [[&[Point]; N]; N] = from_fn(|_| from_fn(|_| &*entries.next().unwrap_or_default()));
        let rows = if self.is_transposed { from_fn(|i| from_fn(|j| rows[j][i])) } else { rows };

        let words = vector.map(|factor| balance(cx, factor));
        let cut = Cut::new(len, self.entry_len, words.iter().map(Buffer::len).fold(1, usize::max), &window);
        let mut memory = Buffer::stale(cx, 4 * len * N + MAX_LANES);
        let mut arrays = arrays(&mut memory, len);
        let mut sums: [_; N] = from_fn(|_| Buffer::zeros(cx, 2 * cut.outputs.len()));
        let mut points: [_; N] = from_fn(|_| arrays.next().unwrap_or_default());
        for (inputs, outputs) in cut.blocks() {
            for (words, points) in words.iter().zip(&mut points) {
                let part = &words[inputs.start.min(words.len())..inputs.end.min(words.len())];
                kernel::forward(isa, twiddles, part, points);
            }
            kernel::multiply(isa, rows, points.each_mut().map(|points| &mut **points));
            for (points, sums) in points.iter_mut().zip(&mut sums) {
                let limbs = outputs.start - inputs.start..outputs.end - inputs.start;
                let sums = cast_slice_mut(&mut sums[2 * (outputs.start - cut.outputs.start)..]);
                kernel::backward(isa, twiddles, points, limbs, sums);
            }
        }
        sums.map(|sums| cut.carry(&sums, &window))
    }
}

/// Aligned arrays for transforms of `len` limbs.
fn arrays(memory: &mut [u64], len: usize) -> impl Iterator<Item = &mut [Point]> {
    cast_slice_mut(aligned(memory, memory.len() - MAX_LANES)).chunks_exact_mut(len / 2)
}

/// How a product is cut into convolutions. All its lengths and positions are even.
struct Cut {
    len: usize,
    entry_len: usize,
    vector_len: usize,
    /// The limbs of the product that are summed.
    outputs: Range<usize>,
}

impl Cut {
    fn new(len: usize, entry_len: usize, vector_len: usize, window: &Range<usize>) -> Self {
        let vector_len = vector_len.next_multiple_of(2);
        let end = window.end.min(entry_len + vector_len).next_multiple_of(2);
        Self { len, entry_len, vector_len, outputs: window.start.saturating_sub(GUARD).min(end) / 2 * 2..end }
    }

    /// The limbs of the vector that each convolution takes, and the limbs of the product that it adds to.
    ///
    /// A low part is cut by its inputs, and the outputs overlap. A middle part is cut by its outputs: then the inputs
    /// overlap, and what wraps around lands below the outputs.
    fn blocks(&self) -> impl ExactSizeIterator<Item = (Range<usize>, Range<usize>)> {
        let (Range { start, end }, step) = (self.outputs.clone(), self.len - self.entry_len);
        let inputs = start.saturating_sub(self.entry_len)..end.min(self.vector_len);
        let is_middle = end - start <= inputs.len();
        let cut = if is_middle { start..end } else { inputs };
        cut.clone().step_by(step).map(move |from| {
            let to = cut.end.min(from + step);
            match is_middle {
                true => (from.saturating_sub(self.entry_len)..to, from..to),
                false => (from..to, start.max(from)..end.min(to + self.entry_len)),
            }
        })
    }

    /// The limbs in `window`, rounded to nearest, from the sums of their halves.
    fn carry<'c>(&self, sums: &Buffer<'c>, window: &Range<usize>) -> Int<'c> {
        let mut limbs = Buffer::stale(sums.cx, self.outputs.len() + 1);
        let mut carry = 0;
        let mut next = |low: i64, high: i64| {
            let sum = i128::from(low + carry) + (i128::from(high) << 32);
            carry = (sum >> 64) as i64;
            sum as u64
        };
        for (limbs, &[x, y, u, v]) in limbs.as_chunks_mut().0.iter_mut().zip(cast_slice::<_, [i64; 4]>(sums))
        {
            *limbs = [next(x, u), next(y, v)];
        }
        limbs[self.outputs.len()] = carry as u64;
        let mut product = Int::from_twos_complement(limbs);
        let below = window.start - self.outputs.start;
        if below > 0 {
            let rounds_up = product.limb(below - 1) >> 63;
            product >>= 64 * below;
            product += &Int::from_word(sums.cx, rounds_up);
        }
        if window.end < self.entry_len + self.vector_len {
            product.keep_low_limbs(window.len());
        }
        product
    }
}
