//! Printed by `cargo run --release --example tune`.

use super::Thresholds;

pub const VECTORS: Thresholds = Thresholds {
    long_product: 20,
    ntt_product: 192,
    ntt_matrix: 48,
    four_primes: usize::MAX,
    block_division: 48,
    block_hensel: 40,
    ntt_hensel: 400,
    redundant_digits: 20,
    chor_goldreich: 400,
    half_gcd: 700,
    half_gcd_leaf: 242,
    recursive_euclid: 8,
    detach_cofactors: 96,
    parallel_transform: 2048,
    parallel_chunks: 1 << 16,
    parallel_batch: 1 << 17,
};

pub const PORTABLE: Thresholds = Thresholds {
    long_product: 32,
    ntt_product: 1000,
    ntt_matrix: 200,
    four_primes: usize::MAX,
    block_division: 200,
    block_hensel: 200,
    ntt_hensel: 600,
    redundant_digits: 1000,
    chor_goldreich: 400,
    half_gcd: 700,
    half_gcd_leaf: 242,
    recursive_euclid: 8,
    detach_cofactors: 96,
    parallel_transform: 2048,
    parallel_chunks: 1 << 16,
    parallel_batch: 1 << 17,
};
