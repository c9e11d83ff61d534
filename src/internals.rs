//! Hooks for this repository's tests, fuzz targets and benchmarks. Nothing here is public API.

use crate::arith::{Context, Int};
use crate::{Engine, Isa};
use alloc::vec::Vec;

pub use crate::thresholds::Thresholds;

/// The supported instruction sets, and a model of AVX-512 IFMA in plain Rust.
pub fn instruction_sets() -> impl Iterator<Item = Isa> {
    Isa::supported().chain([Isa::AVX512_MODEL])
}

/// The measured thresholds.
pub fn thresholds(isa: Isa) -> Thresholds {
    Thresholds::of(isa)
}

/// Thresholds so low that operands of a few thousand bits take every path.
pub const SHRUNKEN: Thresholds = Thresholds {
    long_product: 4,
    ntt_product: 9,
    ntt_matrix: 3,
    four_primes: 40,
    block_division: 8,
    block_hensel: 4,
 ntt_hensel: 20,
    redundant_digits: 5,
    chor_goldreich: 9,
    half_gcd: 16,
    half_gcd_leaf: 11,
    recursive_euclid: 2,
    detach_cofactors: 4,
    parallel_transform: 64,
    parallel_chunks: 24,
parallel_batch: 100,
};

/// An engine with other thresholds. A later `with_isa` would replace them.
pub fn engine(isa: Isa, thresholds: Thresholds) -> Engine {
    Engine::from_context(Context::with_thresholds(isa, thresholds))
}

fn on_ints<R>(engine: &Engine, a: &[u64], b: &[u64], work: impl for<'c> FnOnce(Int<'c>, Int<'c>) -> R) -> R {
    work(Int::from_limbs(engine.context(), a), Int::from_limbs(engine.context(), b))
}

/// a + b.
pub fn add(engine: &mut Engine, a: &[u64], b: &[u64]) -> Vec<u64> {
    on_ints(engine, a, b, |mut a, b| {
        a += &b;
        a.limbs().to_vec()
    })
}

/// a·b.
pub fn multiply(engine: &mut Engine, a: &[u64], b: &[u64]) -> Vec<u64> {
    on_ints(engine, a, b, |a, b| (&a * &b).limbs().to_vec())
}

/// The quotient and remainder of a by a positive b.
pub fn divide(engine: &mut Engine, a: &[u64], b: &[u64]) -> (Vec<u64>, Vec<u64>) {
    on_ints(engine, a, b, |mut a, b| (a.divide(&b).limbs().to_vec(), a.limbs().to_vec()))
}

/// The quotient of a by a positive b that divides it.
pub fn divide_exactly(engine: &mut Engine, a: &[u64], b: &[u64]) -> Vec<u64> {
    on_ints(engine, a, b, |a, b| a.exact_quotient(&b).limbs().to_vec())
}
