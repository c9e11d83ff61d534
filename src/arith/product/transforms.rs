//! Products by whichever transform suits their length.
//!
//! Each has its own plan of blocks: the FFT works on pairs of limbs at lengths of 2^k, and the NTT on single ones.

use crate::arith::{Context, Int, product::Factor, product::fft, product::ntt};
use core::ops::Range;

/// The limbs in `window` of `rows`·vector, for each of `vectors`, rounded to nearest at the window's start.
/// They are exact if the window reaches past the product, and otherwise right modulo its width.
pub fn multiply<'c, const N: usize, const VECTORS: usize>(
    cx: &'c Context,
    rows: [[Factor; N]; N],
    vectors: [[Factor; N]; VECTORS],
    window: Range<usize>,
) -> [[Int<'c>; N]; VECTORS] {
    let vector_len = vectors.as_flattened().iter().map(fft::word_count).fold(1, usize::max);
    let Some(len) = fft::length_for(cx, &rows, vector_len, VECTORS, &window) else {
        return ntt::multiply(cx, rows, vectors, window);
    };
    let mut spectra = fft::Spectra::new(cx, rows, len);
    vectors.map(|vector| spectra.times(vector, window.clone()))
}
