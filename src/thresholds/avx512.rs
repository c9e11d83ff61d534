use super::{Thresholds, measured::VECTORS};
pub const AVX512: Thresholds = Thresholds {
    long_product: 16,
    transform_product: 96,
    transform_matrix: 16,
    block_division: 128,
    block_hensel: 40,
    wide_matrices: 640,
    half_gcd_leaf: 242,
    recursion: 768,
    extended_recursion: 384,
    recursion_leaf: 128,
    ..VECTORS
};
