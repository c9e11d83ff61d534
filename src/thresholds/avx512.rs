//! For AVX-512 IFMA. These are not one run of `tune`: replace them by one on a processor that has it.
//!
//! The first four come from `tune` on a Zen 4, before the Fourier transform had eight lanes. The next two are where
//! `half-gcd` drew level on that processor. The others are those of AVX2.

use super::{Thresholds, measured::VECTORS};

pub const AVX512: Thresholds = Thresholds {
    long_product: 12,
    transform_product: 192,
    block_hensel: 40,
    parallel_batch: 65536,
    half_gcd: 1024,
    wide_matrices: 320,
    ..VECTORS
};
