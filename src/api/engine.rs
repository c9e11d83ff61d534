//! The engine: a choice of algorithm and instruction set, with scratch memory that it reuses.

use super::operand::{
    BigOperand, Operand, PRIVATE, as_u128, as_word, export, export_gcd, from_u128, is_negative, limbs_of,
    magnitude, shared_size,
};
use crate::algorithm::{lehmer::two_words, word};
use crate::arith::{Context, Int, check_size};
use crate::select::{self, Algorithm, Bezout};
use crate::simd::Isa;
use alloc::vec::Vec;
use core::fmt;
use num_integer::ExtendedGcd;

/// A choice of [`Algorithm`] and [`Isa`], and scratch memory that is reused from call to call.
///
/// The free functions keep an engine for each thread. Make your own to choose the algorithm or instruction set,
/// to work on limbs, or to keep the memory of huge operands between calls. It is held until the engine is dropped.
///
/// ```
/// use big_gcd::Engine;
/// use num_bigint::BigUint;
///
/// let mut engine = Engine::new();
/// let (a, b) = (BigUint::from(6u32).pow(100), BigUint::from(15u32).pow(80));
/// assert_eq!(engine.gcd(&a, &b), BigUint::from(3u32).pow(80));
/// ```
pub struct Engine {
    pub(super) algorithm: Algorithm,
    pub(super) cx: Context,
    /// What the limb methods lend out.
    pub(super) answers: [Vec<u64>; 3],
}

impl Engine {
    /// An engine with [`Algorithm::Auto`] and the processor's best instruction set. It allocates nothing yet.
    ///
    /// ```
    /// assert_eq!(big_gcd::Engine::new().gcd(&12u32, &18), 6);
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::from_context(Context::new(Isa::best()))
    }

    pub(crate) fn from_context(cx: Context) -> Self {
        Self { algorithm: Algorithm::Auto, cx, answers: Default::default() }
    }

    #[cfg(feature = "__internals")]
    pub(crate) fn context(&self) -> &Context {
        &self.cx
    }

    /// Uses this algorithm from now on.
    ///
    /// ```
    /// use big_gcd::{Algorithm, Engine};
    ///
    /// assert_eq!(Engine::new().with_algorithm(Algorithm::Lehmer).gcd(&12u32, &18), 6);
    /// ```
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Uses this instruction set from now on.
    ///
    /// ```
    /// use big_gcd::{Engine, Isa};
    ///
    /// let portable = Isa::supported().last().unwrap();
    /// assert_eq!(Engine::new().with_isa(portable).gcd(&12u32, &18), 6);
    /// ```
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { cx: Context::new(isa), ..self }
    }

    /// As [`gcd`](crate::gcd).
    ///
    /// ```
    /// # use num_bigint::BigInt;
    /// assert_eq!(big_gcd::Engine::new().gcd(&BigInt::from(-12), &BigInt::from(18)), BigInt::from(6));
    /// ```
    #[must_use]
    #[inline]
    pub fn gcd<T: Operand>(&mut self, a: &T, b: &T) -> T {
        if let (Algorithm::Auto, Some(a), Some(b)) = (self.algorithm, as_u128(a), as_u128(b)) {
            return from_u128(false, word::gcd_wide(a, b));
        }
        shared_size(a, b).unwrap_or_else(|| {
            self.on_magnitudes(a, b, |algorithm, first, second| {
                export_gcd(select::gcd(algorithm, first, second), a, b)
            })
        })
    }

    /// As [`lcm`](crate::lcm).
    ///
    /// ```
    /// # use num_bigint::BigInt;
    /// assert_eq!(big_gcd::Engine::new().lcm(&BigInt::from(-12), &BigInt::from(18)), BigInt::from(36));
    /// ```
    #[must_use]
    pub fn lcm<T: BigOperand>(&mut self, a: &T, b: &T) -> T {
        self.on_magnitudes(a, b, |algorithm, a, b| export(select::lcm(algorithm, a, b), false))
    }

    /// As [`xgcd`](crate::xgcd).
    ///
    /// ```
    /// # use num_bigint::BigInt;
    /// let bezout = big_gcd::Engine::new().xgcd(&BigInt::from(240), &BigInt::from(46));
    /// assert_eq!([bezout.gcd, bezout.x, bezout.y], [2, -9, 47].map(BigInt::from));
    /// ```
    #[must_use]
    pub fn xgcd<T: BigOperand>(&mut self, a: &T, b: &T) -> ExtendedGcd<T::Signed> {
        if let Some((gcd, x, y)) = self.xgcd_of_words(a, b) {
            let signed =
                |value: i128, of: &T| from_u128((value < 0) != is_negative(of), value.unsigned_abs());
            return ExtendedGcd { gcd: from_u128(false, gcd.into()), x: signed(x, a), y: signed(y, b) };
        }
        if let Some(size) = shared_size(a, b).filter(|size| as_word(size) != Some(0)) {
            let gcd = T::into_signed(size, PRIVATE);
            return ExtendedGcd { gcd, x: from_u128(false, 0), y: from_u128(is_negative(b), 1) };
        }
        self.on_magnitudes(a, b, |algorithm, first, second| {
            let Bezout { gcd, x, y } = select::bezout(algorithm, &first, &second);
            let gcd = T::into_signed(export_gcd(gcd, a, b), PRIVATE);
            ExtendedGcd { gcd, x: export(x, is_negative(a)), y: export(y, is_negative(b)) }
        })
    }

    /// As [`modinv`](crate::modinv).
    ///
    /// ```
    /// # use num_bigint::BigInt;
    /// assert_eq!(big_gcd::Engine::new().modinv(&BigInt::from(3), &BigInt::from(10)), Some(BigInt::from(7)));
    /// ```
    #[must_use]
    pub fn modinv<T: BigOperand>(&mut self, a: &T, modulus: &T) -> Option<T> {
        let signs_differ = is_negative(a) != is_negative(modulus);
        if let Some((gcd, x, _)) = self.xgcd_of_words(a, modulus) {
            let x = if signs_differ { -x } else { x };
            let inverse = as_u128(modulus)?.wrapping_mul((x < 0).into()).wrapping_add_signed(x);
            return (gcd == 1).then(|| from_u128(is_negative(modulus), inverse));
        }
        self.on_magnitudes(a, modulus, |algorithm, value, size| {
            let mut inverse = select::inverse(algorithm, value, &size)?;
            if signs_differ && !inverse.is_zero() {
                inverse.negate();
                inverse += &size;
            }
            Some(export(inverse, is_negative(modulus)))
        })
    }

    #[inline(always)]
    fn on_magnitudes<T: Operand, R>(
        &mut self,
        a: &T,
        b: &T,
        work: impl for<'c> FnOnce(Algorithm, Int<'c>, Int<'c>) -> R,
    ) -> R {
        check_size(limbs_of(a).len().max(limbs_of(b).len()));
        work(self.algorithm, magnitude(&self.cx, a), magnitude(&self.cx, b))
    }

    /// The short cut for magnitudes of one or two limbs each.
    #[inline]
    fn xgcd_of_words<T: Operand>(&self, a: &T, b: &T) -> Option<(u64, i128, i128)> {
        let size = |value: &T| as_u128(value).filter(|&size| size != 0 && self.algorithm == Algorithm::Auto);
        two_words::xgcd(self.cx.isa, size(a)?, size(b)?)
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

/// The clone has the same choices, and scratch memory of its own.
impl Clone for Engine {
    fn clone(&self) -> Self {
        Self::from_context(Context::with_thresholds(self.cx.isa, self.cx.thresholds))
            .with_algorithm(self.algorithm)
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("algorithm", &self.algorithm)
            .field("isa", &self.cx.isa)
            .finish_non_exhaustive()
    }
}
