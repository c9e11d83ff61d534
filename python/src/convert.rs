//! Python's integers to num-bigint's and back, in linear time, by the routines of the C API. It is the one file
//! with `unsafe`, so it also takes the arguments of a function that Python calls directly.
#![allow(unsafe_code, reason = "PyO3's own ways cost more than the gcd of short integers")]

use crate::call::too_long;
use big_gcd::MAX_BITS;
use num_bigint::{BigInt, Sign};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyInt;
use pyo3::{Borrowed, ffi, intern};
use std::{ffi::CString, ptr};

/// Limbs that pass through the stack: 1024 bits, and one for an estimate of the length that is too high. Beside a call on
/// longer integers, an allocation does not show.
pub const STACK_LIMBS: usize = 1024 / 64 + 1;

/// Anything with `__index__`.
pub struct Int(pub BigInt);

impl<'py> FromPyObject<'_, 'py> for Int {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast_exact::<PyInt>() {
            Ok(value) => read(&value),
            Err(_) => read(&index(&object)?),
        }
        .map(Self)
    }
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let size = from_limbs(py, self.0.iter_u64_digits())?;
        if self.0.sign() == Sign::Minus { size.neg() } else { Ok(size) }
    }
}

pub fn all_of(values: &Bound<PyAny>) -> PyResult<Vec<BigInt>> {
    values.try_iter()?.map(|value| Ok(value?.extract::<Int>()?.0)).collect()
}

/// `operator.index`. Its answer is never of a subclass, so no method of it is overridden.
#[cold]
fn index<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyInt>> {
    // SAFETY: the object is alive, and the routine returns a new reference or null with an exception set.
    let value = unsafe { Bound::from_owned_ptr_or_err(object.py(), ffi::PyNumber_Index(object.as_ptr())) };
    Ok(value?.cast_into()?)
}

/// The value if it fits, and else its sign. Raising `OverflowError` would cost more than a gcd of words.
#[inline]
fn as_small(value: &Bound<PyInt>) -> Result<i64, Sign> {
    let mut overflow = 0;
    // SAFETY: the value is a live integer, on which the routine cannot fail.
    let small = unsafe { ffi::PyLong_AsLongLongAndOverflow(value.as_ptr(), &mut overflow) };
    match overflow {
        0 => Ok(small),
        1.. => Err(Sign::Plus),
        _ => Err(Sign::Minus),
    }
}

/// The absolute value of one that does not fit, from its sign.
fn absolute<'py>(value: &Bound<'py, PyInt>, sign: Sign) -> PyResult<Bound<'py, PyInt>> {
    if sign == Sign::Minus { Ok(value.neg()?.cast_into()?) } else { Ok(value.clone()) }
}

/// Limbs that are enough for a positive value.
#[inline]
fn most_limbs(size: &Bound<PyInt>) -> PyResult<usize> {
    let most_bits = bytes::most_bits(size)?;
    if most_bits > MAX_BITS && bit_length(size)? > MAX_BITS {
        return Err(too_long());
    }
    Ok(most_bits.div_ceil(u64::BITS.into()) as usize)
}

/// Fills as many limbs as [`most_limbs`] asks for with a positive value.
#[inline]
fn read_limbs(size: &Bound<PyInt>, limbs: &mut [u64]) -> PyResult<()> {
    if let [word] = limbs {
        // SAFETY: the value is a live integer, on which the routine cannot fail.
        *word = unsafe { ffi::PyLong_AsUnsignedLongLongMask(size.as_ptr()) };
        return Ok(());
    }
    bytes::read(size, bytemuck::cast_slice_mut(limbs))?;
    limbs.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
    Ok(())
}

/// The limbs of the absolute value, perhaps with a leading zero, if they fit `room`.
#[inline(always)]
pub fn short_limbs<'r>(value: &Bound<PyInt>, room: &'r mut [u64; STACK_LIMBS]) -> Option<&'r [u64]> {
    let size = match as_small(value) {
        Ok(small) => {
            room[0] = small.unsigned_abs();
            return Some(&room[..1]);
        }
        Err(sign) => absolute(value, sign).ok()?,
    };
    let limbs = room.get_mut(..most_limbs(&size).ok()?)?;
    read_limbs(&size, limbs).ok()?;
    Some(limbs)
}

#[inline]
fn read(value: &Bound<PyInt>) -> PyResult<BigInt> {
    as_small(value).map(BigInt::from).or_else(|sign| read_long(&absolute(value, sign)?, sign))
}

fn read_long(size: &Bound<PyInt>, sign: Sign) -> PyResult<BigInt> {
    with_limbs(most_limbs(size)?, |limbs| {
        read_limbs(size, limbs)?;
        if let [word] | [word, 0] = *limbs {
            return Ok(BigInt::from_biguint(sign, word.into()));
        }
        // num-bigint takes its digits only in halves, the low one first.
        if cfg!(target_endian = "big") {
            limbs.iter_mut().for_each(|limb| *limb = limb.rotate_left(u32::BITS));
        }
        Ok(BigInt::from_slice(sign, bytemuck::cast_slice(limbs)))
    })
}

/// The integer with these limbs.
#[inline]
pub fn from_limbs(
    py: Python<'_>,
    mut limbs: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Bound<'_, PyAny>> {
    if limbs.len() <= 1 {
        return Ok(PyInt::new(py, limbs.next().unwrap_or(0)).into_any());
    }
    with_limbs(limbs.len(), |copy| {
        copy.iter_mut().zip(limbs).for_each(|(to, limb)| *to = limb.to_le());
        // SAFETY: `bytes::write` returns a new reference, or null with an exception set.
        unsafe { Bound::from_owned_ptr_or_err(py, bytes::write(py, bytemuck::cast_slice(copy))) }
    })
}

fn with_limbs<R>(len: usize, work: impl FnOnce(&mut [u64]) -> R) -> R {
    if len <= STACK_LIMBS { work(&mut [0; STACK_LIMBS][..len]) } else { work(&mut vec![0; len]) }
}

fn bit_length(value: &Bound<PyInt>) -> PyResult<u64> {
    value.call_method0(intern!(value.py(), "bit_length"))?.extract()
}

/// A quicker way for one function of the module, on two integers.
pub trait ShortCut {
    /// Where the function is kept for all other calls.
    fn function() -> &'static PyOnceLock<Py<PyAny>>;

    /// Without an answer, the function is called. This must not panic.
    fn answer<'py>(a: &Bound<'py, PyInt>, b: &Bound<'py, PyInt>) -> Option<Bound<'py, PyAny>>;
}

/// Replaces a function by one that tries the short cut first. PyO3's way in would add a quarter to the shortest calls.
pub fn add_short_cut<S: ShortCut>(module: &Bound<PyModule>, name: &str) -> PyResult<()> {
    let (py, function, module_name) = (module.py(), module.getattr(name)?, module.name()?);
    let (signature, about) = (function.getattr("__text_signature__")?, function.getattr("__doc__")?);
    let definition = Box::leak(Box::new(ffi::PyMethodDef {
        ml_name: CString::new(name)?.into_raw(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunctionFast: enter::<S> },
        ml_flags: ffi::METH_FASTCALL,
        ml_doc: CString::new(format!("{name}{signature}\n--\n\n{about}"))?.into_raw(),
    }));
    S::function().get_or_init(py, || function.unbind());
    // SAFETY: the definition and its strings are never freed, and its flags name the type of its function. The routine
    // returns a new reference, or null with an exception set.
    let replacement = unsafe {
        Bound::from_owned_ptr_or_err(
            py,
            ffi::PyCFunction_NewEx(definition, module.as_ptr(), module_name.as_ptr()),
        )
    };
    module.setattr(name, replacement?)
}

/// # Safety
///
/// The thread is attached, and `arguments` leads to `count` live objects. So it is when Python calls.
unsafe extern "C" fn enter<S: ShortCut>(
    _module: *mut ffi::PyObject,
    arguments: *mut *mut ffi::PyObject,
    count: ffi::Py_ssize_t,
) -> *mut ffi::PyObject {
    // SAFETY: the caller promises it.
    let py = unsafe { Python::assume_attached() };
    if count == 2 {
        // SAFETY: there are two objects, which outlive this call.
        let [a, b] = [0, 1].map(|index| unsafe { Borrowed::from_ptr(py, *arguments.add(index)) });
        if let (Ok(a), Ok(b)) = (a.cast_exact(), b.cast_exact())
            && let Some(answer) = S::answer(&a, &b)
        {
            return answer.into_ptr();
        }
    }
    let function = S::function().get(py).expect("it was kept before this could be called");
    // SAFETY: the function is alive, and gets the caller's own arguments, with no keywords.
    unsafe { ffi::PyObject_Vectorcall(function.as_ptr(), arguments, count as usize, ptr::null_mut()) }
}

/// The little-endian bytes of a positive integer, by the public routines.
#[cfg(Py_3_13)]
mod bytes {
    use super::*;
    use std::ffi::c_int;

    const UNSIGNED: c_int = ffi::Py_ASNATIVEBYTES_LITTLE_ENDIAN | ffi::Py_ASNATIVEBYTES_UNSIGNED_BUFFER;

    /// Fills `bytes`, and returns a number of them that is enough for the whole value.
    fn copy(value: &Bound<PyInt>, bytes: &mut [u8]) -> PyResult<u64> {
        let (start, len) = (bytes.as_mut_ptr().cast(), bytes.len() as ffi::Py_ssize_t);
        // SAFETY: the value is alive, and the routine writes just `len` bytes.
        let needed = unsafe { ffi::PyLong_AsNativeBytes(value.as_ptr(), start, len, UNSIGNED) };
        needed.try_into().map_err(|_| PyErr::fetch(value.py()))
    }

    pub fn most_bits(value: &Bound<PyInt>) -> PyResult<u64> {
        Ok(copy(value, &mut [])? * u64::from(u8::BITS))
    }

    pub fn read(value: &Bound<PyInt>, bytes: &mut [u8]) -> PyResult<()> {
        copy(value, bytes).map(drop)
    }

    pub fn write(_: Python, bytes: &[u8]) -> *mut ffi::PyObject {
        // SAFETY: the thread is attached, and the routine reads just this slice.
        unsafe { ffi::PyLong_FromUnsignedNativeBytes(bytes.as_ptr().cast(), bytes.len(), UNSIGNED) }
    }
}

/// The same by their private forerunners, which are fixed now that those versions are released.
#[cfg(not(Py_3_13))]
mod bytes {
    use super::*;
    use std::ffi::c_int;

    const LITTLE_ENDIAN: c_int = 1;
    const UNSIGNED: c_int = 0;

    /// PyO3 has no binding for this routine, and only on Unix does a declaration link without its help.
    #[cfg(all(unix, not(any(PyPy, GraalPy))))]
    pub fn most_bits(value: &Bound<PyInt>) -> PyResult<u64> {
        unsafe extern "C" {
            fn _PyLong_NumBits(value: *mut ffi::PyObject) -> usize;
        }
        // SAFETY: this is the signature in CPython 3.10 to 3.12, and the value is a live integer.
        match unsafe { _PyLong_NumBits(value.as_ptr()) } {
            usize::MAX => Err(PyErr::fetch(value.py())),
            bits => Ok(bits as u64),
        }
    }

    #[cfg(not(all(unix, not(any(PyPy, GraalPy)))))]
    pub fn most_bits(value: &Bound<PyInt>) -> PyResult<u64> {
        bit_length(value)
    }

    pub fn read(value: &Bound<PyInt>, bytes: &mut [u8]) -> PyResult<()> {
        let (int, start) = (value.as_ptr().cast(), bytes.as_mut_ptr());
        // SAFETY: the value is a live integer, and the routine writes just this slice.
        let status = unsafe { ffi::_PyLong_AsByteArray(int, start, bytes.len(), LITTLE_ENDIAN, UNSIGNED) };
        if status < 0 { Err(PyErr::fetch(value.py())) } else { Ok(()) }
    }

    pub fn write(_: Python, bytes: &[u8]) -> *mut ffi::PyObject {
        // SAFETY: the thread is attached, and the routine reads just this slice.
        unsafe { ffi::_PyLong_FromByteArray(bytes.as_ptr(), bytes.len(), LITTLE_ENDIAN, UNSIGNED) }
    }
}
