//! Python's integers to num-bigint's and back, in linear time, and the way into a call that may be long.

use big_gcd::MAX_BITS;
use num_bigint::{BigInt, Sign};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt};
use pyo3::{Borrowed, intern};
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

/// Bits in all operands from which a call is worth releasing the GIL for: some tens of microseconds.
const LONG_CALL_BITS: u64 = 1 << 14;

/// Anything with `__index__`.
pub struct Int(pub BigInt);

impl<'py> FromPyObject<'_, 'py> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = object.py();
        let converted;
        let value: &Bound<PyAny> = if object.is_exact_instance_of::<PyInt>() {
            &object
        } else {
            converted = INDEX.import(py, "operator", "index")?.call1((object,))?;
            &converted
        };
        // A failed conversion raises, which costs more than a gcd of words.
        let size = value.abs()?;
        let sign = if size.is(value) || value.ge(0)? { Sign::Plus } else { Sign::Minus };
        if size.le(largest_word(py))? {
            return Ok(Self(BigInt::from_biguint(sign, size.extract::<u64>()?.into())));
        }
        let bits: u64 = size.call_method0(intern!(py, "bit_length"))?.extract()?;
        if bits > MAX_BITS {
            return Err(too_long());
        }
        let bytes =
            size.call_method1(intern!(py, "to_bytes"), (bits.div_ceil(32) * 4, intern!(py, "little")))?;
        let digits =
            bytes.cast::<PyBytes>()?.as_bytes().as_chunks().0.iter().map(|digit| u32::from_le_bytes(*digit));
        Ok(Self(BigInt::new(sign, digits.collect())))
    }
}

fn largest_word(py: Python<'_>) -> &Bound<'_, PyInt> {
    static LARGEST: PyOnceLock<Py<PyInt>> = PyOnceLock::new();
    LARGEST.get_or_init(py, || PyInt::new(py, u64::MAX).unbind()).bind(py)
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let limbs = self.0.iter_u64_digits();
        let size = if limbs.len() <= 1 {
            PyInt::new(py, limbs.last().unwrap_or(0)).into_any()
        } else {
            let bytes = PyBytes::new_with(py, 8 * limbs.len(), |bytes| {
                bytes.as_chunks_mut().0.iter_mut().zip(limbs).for_each(|(to, limb)| *to = limb.to_le_bytes());
                Ok(())
            })?;
            py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), (bytes, intern!(py, "little")))?
        };
        if self.0.sign() == Sign::Minus { size.neg() } else { Ok(size) }
    }
}

pub fn all_of(values: &Bound<PyAny>) -> PyResult<Vec<BigInt>> {
    values.try_iter()?.map(|value| Ok(value?.extract::<Int>()?.0)).collect()
}

fn too_long() -> PyErr {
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
    if operands.into_iter().map(BigInt::bits).sum::<u64>() < LONG_CALL_BITS {
        return Ok(work());
    }
    py.detach(|| panic::catch_unwind(AssertUnwindSafe(work)))
        .map_err(|payload| if is_size_limit(&*payload) { too_long() } else { panic::resume_unwind(payload) })
}
