//! Integer arithmetic: limbs, redundant digits, 2×2 matrices, multiplication and division.

mod context;
pub mod digits;
mod divide;
mod hensel;
mod int;
pub mod limbs;
mod matrix;
mod multiply;
mod ntt;
pub mod parallel;
mod pool;
mod reciprocal;

pub use context::Context;
pub use hensel::{OddDivisor, word_inverse};
pub use int::Int;
pub use crate::simd::WordMatrix;
pub use matrix::{LimbPair, Matrix};
pub use pool::Buffer;
