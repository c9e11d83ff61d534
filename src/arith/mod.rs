//! Integer arithmetic: limbs, redundant digits, 2×2 matrices, multiplication and division.

mod by_word;
mod context;
mod digit_pair;
mod digits;
mod divide;
mod folding;
mod hensel;
mod int;
pub mod limbs;
mod limit;
mod matrix;
mod multiply;
mod ntt;
pub mod parallel;
mod pool;
mod reciprocal;
mod word_matrix;

pub use context::Context;
pub use digit_pair::{DigitPair, Window};
pub use folding::FoldingTable;
pub use hensel::{OddDivisor, word_inverse};
pub use int::Int;
pub use limit::{MAX_BITS, check_size};
pub use matrix::{LimbPair, Matrix};
pub use pool::Buffer;
pub use word_matrix::WordMatrix;
