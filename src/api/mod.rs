//! What users call: the free functions, the engine, and the number types that they take.

#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
mod bigint;
mod engine;
pub mod functions;
mod limbs;
mod operand;
mod shared;

pub use engine::Engine;
pub use limbs::{LimbBezout, SignedLimbs};
pub use operand::{BigOperand, MAX_BITS, Operand};
