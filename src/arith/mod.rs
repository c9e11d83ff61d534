//! Integer arithmetic: limbs, redundant digits, 2×2 matrices, multiplication and division.

mod by_word;
mod context;
mod digit_pair;
mod digits;
mod divide;
mod factor;
mod fft;
mod folding;
mod hensel;
mod int;
mod limb_pair;
pub mod limbs;
mod limit;
mod matrix;
mod multiply;
mod ntt;
pub mod parallel;
mod pool;
mod reciprocal;
mod transforms;
mod word_matrix;

pub use context::Context;
pub use digit_pair::{DigitPair, Window};
use factor::Factor;
pub use folding::FoldingTable;
pub use hensel::{OddDivisor, word_inverse};
pub use int::Int;
pub use limb_pair::LimbPair;
pub use limit::{MAX_BITS, check_size};
pub use matrix::{Matrix, Prepared};
pub use pool::Buffer;
pub use word_matrix::{Leading, Sizes, WordMatrix};
