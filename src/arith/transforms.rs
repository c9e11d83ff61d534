//! Products by whichever transform suits their length.

use super::{Context, Int, fft, ntt};
use core::ops::Range;

/// As [`ntt::multiply`].
pub fn multiply<'c, const N: usize, const VECTORS: usize>(
    cx: &'c Context,
    rows: [[ntt::Factor; N]; N],
    vectors: [[ntt::Factor; N]; VECTORS],
    window: Range<usize>,
) -> [[Int<'c>; N]; VECTORS] {
    let vector_len = vectors.as_flattened().iter().map(fft::word_count).fold(1, usize::max);
    let Some(len) = fft::length_for(cx, &rows, vector_len, VECTORS, &window) else {
        return ntt::multiply(cx, rows, vectors, window);
    };
    let mut spectra = fft::Spectra::new(cx, rows, len);
    vectors.map(|vector| spectra.times(vector, window.clone()))
}
