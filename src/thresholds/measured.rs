//! From several runs of `cargo run --release --example tune`, on two threads of AMD's Zen 5, and without AVX-512 of its
//! Zen 3 too. Where the runs differ, the choice is of little weight, and the value is among or between theirs.

use super::Thresholds;

/// Measured with `avx512`.
pub const AVX512: Thresholds = Thresholds {
    long_product: 16,
    transform_product: 128,
    block_division: 128,
    block_hensel: 40,
    half_gcd: 64,
    euclid_run: 144,
    table_rows: 352,
    wide_matrices: 640,
    half_gcd_leaf: 242,
    recursion: 704,
    extended_recursion: 384,
    recursion_leaf: 128,
    ..VECTORS
};

/// Measured with `avx2`.
pub const VECTORS: Thresholds = Thresholds {
    long_product: 24,
    transform_product: 96,
    transform_matrix: 12,
    lean_product: 16384,
    longest_fft: 4096,
    four_primes: usize::MAX,
    block_division: 192,
    block_hensel: 64,
    redundant_digits: 37,
    // On Zen 3 the core is level at 64 limbs by itself, but 5% behind after the look for large quotients.
    half_gcd: 1024,
    euclid_run: usize::MAX,
    table_rows: 224,
    wide_matrices: 384,
    half_gcd_leaf: 121,
    recursion: 576,
    extended_recursion: 320,
    recursion_leaf: 64,
    parallel_call: 3072,
    parallel_piece: 1024,
    parallel_product: 32768,
    shared_transform: 2048,
    parallel_chunks: 16384,
    parallel_batch: 32768,
    batch_chunk: usize::MAX,
};

/// Measured with `portable`.
pub const PORTABLE: Thresholds = Thresholds {
    long_product: 48,
    transform_product: 384,
    transform_matrix: 24,
    lean_product: 16384,
    longest_fft: 4096,
    four_primes: usize::MAX,
    block_division: 1024,
    block_hensel: 96,
    redundant_digits: 1024,
    half_gcd: 2048,
    euclid_run: usize::MAX,
    table_rows: 32,
    wide_matrices: 256,
    half_gcd_leaf: 121,
    recursion: 448,
    extended_recursion: 256,
    recursion_leaf: 64,
    parallel_call: 3072,
    parallel_piece: 1024,
    parallel_product: 32768,
    shared_transform: 4096,
    parallel_chunks: 16384,
    parallel_batch: 32768,
    batch_chunk: usize::MAX,
};
