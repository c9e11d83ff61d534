//! What users call: the free functions, the engine, and the number types that they take.

mod batch;
#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
mod bigint;
mod engine;
mod euclid;
mod fast;
#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
mod fast_traits;
mod functions;
mod limbs;
mod many;
mod operand;
mod pairs;
#[cfg(feature = "num-rational")]
mod ratio;
mod route;
mod shared;
mod two;
#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
mod view;

pub use batch::{batch_gcd, batch_gcd_against, product};
pub use engine::Engine;
pub use euclid::{
    Remainder, jacobi, nearest_fraction, rational_reconstruct, rational_reconstruct_within, xgcd_partial,
};
pub use fast::Fast;
pub use functions::{gcd, lcm, modinv, xgcd};
pub use limbs::{LimbBezout, SignedLimbs};
pub use many::{gcd_many, lcm_many, solve_linear, xgcd_many};
pub use operand::{BigOperand, Operand};
pub use pairs::gcd_pairs;
#[cfg(feature = "num-rational")]
pub use ratio::FastRatio;
