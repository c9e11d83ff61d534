//! The way into a call that may be long, or pass the size limit.

use big_gcd::MAX_BITS;
use num_bigint::BigInt;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

/// Bits in all operands from which a call is worth releasing the GIL for: some tens of microseconds.
const LONG_CALL_BITS: u64 = 1 << 14;

pub fn too_long() -> PyErr {
    PyOverflowError::new_err(format!("an integer is longer than the limit of 2**{} bits", MAX_BITS.ilog2()))
}

/// The crate's one panic names its limit. Only a call can tell whether an lcm or a product passes it.
fn is_size_limit(payload: &dyn Any) -> bool {
    let text =
        payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    text.is_some_and(|text| text.contains("MAX_BITS"))
}

/// That panic becomes an exception, so it is not printed. The hook is this module's own.
pub fn silence_size_limit() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !is_size_limit(info.payload()) {
            usual(info);
        }
    }));
}

/// Runs `work`, without the GIL if its `operands` are long.
pub fn call<'a, R: Send>(
    py: Python,
    operands: impl IntoIterator<Item = &'a BigInt>,
    work: impl FnOnce() -> R + Send,
) -> PyResult<R> {
    call_on_bits(py, operands.into_iter().map(BigInt::bits).sum(), work)
}

/// The same, given the `bits` in all operands.
pub fn call_on_bits<R: Send>(py: Python, bits: u64, work: impl FnOnce() -> R + Send) -> PyResult<R> {
    if bits < LONG_CALL_BITS {
        return Ok(work());
    }
    py.detach(|| panic::catch_unwind(AssertUnwindSafe(work)))
        .map_err(|payload| if is_size_limit(&*payload) { too_long() } else { panic::resume_unwind(payload) })
}
