//! The engine's methods on plain limbs, for users of any other bignum type.

use super::Engine;
use crate::arith::{Int, check_size, limbs::trimmed};
use crate::select::{self, Algorithm, Bezout};
use alloc::vec::Vec;

/// The answer of [`Engine::xgcd_limbs`]: `gcd` = a·`x` + b·`y`.
///
/// ```
/// let mut engine = big_gcd::Engine::new();
/// let big_gcd::LimbBezout { gcd, x, y } = engine.xgcd_limbs(&[240], &[46]);
/// assert_eq!((gcd, x.magnitude, y.magnitude), (&[2][..], &[9][..], &[47][..]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimbBezout<'a> {
    /// Little-endian limbs without leading zeros.
    pub gcd: &'a [u64],
    /// The cofactor of the first operand.
    pub x: SignedLimbs<'a>,
    /// The cofactor of the second operand.
    pub y: SignedLimbs<'a>,
}

/// An integer as a sign and a magnitude.
///
/// ```
/// let mut engine = big_gcd::Engine::new();
/// let x = engine.xgcd_limbs(&[240], &[46]).x;
/// assert_eq!(x, big_gcd::SignedLimbs { negative: true, magnitude: &[9] });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignedLimbs<'a> {
    /// Never set for zero.
    pub negative: bool,
    /// Little-endian limbs without leading zeros, so empty for zero.
    pub magnitude: &'a [u64],
}

/// Operands are little-endian `u64` limbs. Leading zeros are fine, and an empty slice is zero. Answers have no
/// leading zeros and are borrowed from the engine, so a warm engine allocates nothing.
///
/// These methods panic if an operand is longer than [`MAX_BITS`](crate::MAX_BITS).
impl Engine {
    /// As [`gcd`](crate::gcd).
    ///
    /// ```
    /// let mut engine = big_gcd::Engine::new();
    /// assert_eq!(engine.gcd_limbs(&[0, 12, 0], &[0, 18]), [0, 6]);
    /// assert!(engine.gcd_limbs(&[], &[0]).is_empty());
    /// ```
    #[must_use]
    pub fn gcd_limbs(&mut self, a: &[u64], b: &[u64]) -> &[u64] {
        self.on_limbs(a, b, |algorithm, a, b, [answer, ..]| keep(answer, select::gcd(algorithm, a, b)));
        &self.answers[0]
    }

    /// As [`modinv`](crate::modinv).
    ///
    /// ```
    /// let mut engine = big_gcd::Engine::new();
    /// assert_eq!(engine.modinv_limbs(&[3], &[0, 1]), Some(&[0xaaaa_aaaa_aaaa_aaab][..]));
    /// assert_eq!(engine.modinv_limbs(&[6], &[0, 1]), None);
    /// ```
    #[must_use]
    pub fn modinv_limbs(&mut self, a: &[u64], modulus: &[u64]) -> Option<&[u64]> {
        let found = self.on_limbs(a, modulus, |algorithm, a, modulus, [answer, ..]| {
            select::inverse(algorithm, a, &modulus).map(|inverse| keep(answer, inverse))
        });
        found.map(|_| &self.answers[0][..])
    }

    /// As [`xgcd`](crate::xgcd).
    ///
    /// ```
    /// let mut engine = big_gcd::Engine::new();
    /// let bezout = engine.xgcd_limbs(&[240], &[46]);
    /// assert_eq!(bezout.gcd, [2]); // = 240·(−9) + 46·47
    /// assert!(bezout.x.negative && !bezout.y.negative);
    /// ```
    #[must_use]
    pub fn xgcd_limbs(&mut self, a: &[u64], b: &[u64]) -> LimbBezout<'_> {
        let signs = self.on_limbs(a, b, |algorithm, a, b, [first, second, third]| {
            let Bezout { gcd, x, y } = select::bezout(algorithm, &a, &b);
            [keep(first, gcd), keep(second, x), keep(third, y)]
        });
        let signed = |index: usize| SignedLimbs { negative: signs[index], magnitude: &self.answers[index] };
        LimbBezout { gcd: &self.answers[0], x: signed(1), y: signed(2) }
    }

    /// The answers get room for any operands of this length, so that other ones find the engine warm.
    fn on_limbs<R>(
        &mut self,
        a: &[u64],
        b: &[u64],
        work: impl for<'c> FnOnce(Algorithm, Int<'c>, Int<'c>, &mut [Vec<u64>; 3]) -> R,
    ) -> R {
        let (Self { algorithm, cx, answers }, a, b) = (self, trimmed(a), trimmed(b));
        let room = a.len().max(b.len()).max(1);
        check_size(room);
        cx.keep_all_memory();
        for answer in &mut *answers {
            answer.clear();
            answer.reserve(room);
        }
        work(*algorithm, Int::from_limbs(cx, a), Int::from_limbs(cx, b), answers)
    }
}

/// Copies the magnitude, and returns whether the value was negative.
fn keep(answer: &mut Vec<u64>, mut value: Int) -> bool {
    let negative = value.make_positive();
    answer.extend_from_slice(value.limbs());
    negative
}
