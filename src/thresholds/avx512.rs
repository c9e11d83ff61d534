use super::Thresholds;
pub const AVX512: Thresholds = super::measured::VECTORS;
