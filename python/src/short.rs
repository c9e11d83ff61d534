//! The gcd of two short integers, which most calls have. There a `BigInt` would cost as much as the steps.

use crate::convert::{STACK_LIMBS, ShortCut, from_limbs, short_limbs};
use big_gcd::Engine;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyInt;
use std::cell::RefCell;

pub struct ShortGcd;

impl ShortCut for ShortGcd {
    fn function() -> &'static PyOnceLock<Py<PyAny>> {
        static GCD: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        &GCD
    }

    #[inline(always)]
    fn answer<'py>(a: &Bound<'py, PyInt>, b: &Bound<'py, PyInt>) -> Option<Bound<'py, PyAny>> {
        let (py, [first, second]) = (a.py(), &mut [[0; STACK_LIMBS]; 2]);
        match (short_limbs(a, first)?, short_limbs(b, second)?) {
            ([a] | [a, 0], [b] | [b, 0]) => Some(PyInt::new(py, big_gcd::gcd(a, b)).into_any()),
            (a, b) => of_limbs(py, a, b),
        }
    }
}

/// The engine is gone while its thread ends.
#[inline(never)]
fn of_limbs<'py>(py: Python<'py>, a: &[u64], b: &[u64]) -> Option<Bound<'py, PyAny>> {
    thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());
    let on = |engine: &RefCell<Engine>| {
        from_limbs(py, engine.try_borrow_mut().ok()?.gcd_limbs(a, b).iter().copied()).ok()
    };
    ENGINE.try_with(on).ok()?
}
