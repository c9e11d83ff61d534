//! The parts of the `batch-gcd` command. They are a library for its fuzz target, and not public API.
#![doc(hidden)]

mod allowance;
pub mod audit;
pub mod entries;
pub mod escape;
pub mod files;
pub mod input;
pub mod memory;
pub mod notices;
pub mod progress;
pub mod report;
pub mod store;
pub mod threads;
mod twins;
