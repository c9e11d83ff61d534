//! Printed by `cargo run --release --example tune`.
//! Processor: AMD EPYC, family 25, on 2 threads.

use super::Thresholds;

/// Measured with `avx2`.
pub const VECTORS: Thresholds = Thresholds {
    long_product: 16,
    transform_product: 96,
    transform_matrix: 24,
    longest_fft: 4096,
    four_primes: usize::MAX,
    block_division: 256,
    block_hensel: 48,
    redundant_digits: 32,
    half_gcd: 16384,
    wide_matrices: 320,
    half_gcd_leaf: 121,
    recursion: 576,
    extended_recursion: 320,
    recursion_leaf: 64,
    parallel_transform: 512,
    shared_transform: 4096,
    parallel_chunks: 32768,
    parallel_batch: 32768,
    batch_chunk: usize::MAX,
};

/// Measured with `portable`.
pub const PORTABLE: Thresholds = Thresholds {
    long_product: 32,
    transform_product: 192,
    transform_matrix: 48,
    longest_fft: 4096,
    four_primes: usize::MAX,
    block_division: 384,
    block_hensel: 256,
    redundant_digits: 1024,
    half_gcd: 16384,
    wide_matrices: 320,
    half_gcd_leaf: 121,
    recursion: 512,
    extended_recursion: 320,
    recursion_leaf: 64,
    parallel_transform: 512,
    shared_transform: 4096,
    parallel_chunks: 32768,
    parallel_batch: 65536,
    batch_chunk: usize::MAX,
};
