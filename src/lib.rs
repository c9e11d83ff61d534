//! Fast greatest common divisors of big integers, in pure Rust.
#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod algorithm;
mod api;
mod arith;
mod select;
mod simd;
mod thresholds;

#[cfg(feature = "__internals")]
#[doc(hidden)]
pub mod internals;

pub use api::{BigOperand, Engine, Fast, LimbBezout, Operand, SignedLimbs};
pub use api::{gcd, gcd_many, gcd_pairs, lcm, lcm_many, modinv, solve_linear, xgcd, xgcd_many};
pub use arith::MAX_BITS;
pub use num_integer::ExtendedGcd;
pub use select::{Algorithm, ParseAlgorithmError};
pub use simd::Isa;
