//! Scratch memory, the context that owns it, and the size limit.

mod context;
mod helpers;
mod limit;
#[cfg(feature = "rayon")]
mod places;
mod pool;
mod scratch;

pub use context::Context;
pub use limit::{MAX_BITS, check_size};
pub use pool::{Buffer, aligned};
pub use scratch::Scratch;
