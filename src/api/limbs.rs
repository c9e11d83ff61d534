//! The engine's methods on plain limbs, for users of any other bignum type.

use super::Engine;
use crate::arith::{Context, Int, check_size, limbs::trimmed};
use crate::select::{self, Bezout, Wanted};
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
        let (a, b, room) = load(&self.cx, a, b);
        lend(&mut self.answers[0], room, select::gcd(self.algorithm, a, b)).magnitude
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
        let (a, modulus, room) = load(&self.cx, a, modulus);
        let inverse = select::inverse(self.algorithm, &a, &modulus);
        let exists = inverse.is_some();
        Some(lend(&mut self.answers[0], room, inverse.unwrap_or(a)).magnitude).filter(|_| exists)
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
        let (a, b, room) = load(&self.cx, a, b);
        let Bezout { gcd, x, y } = select::bezout(self.algorithm, &a, &b, Wanted::Both);
        let [first, second, third] = &mut self.answers;
        LimbBezout {
            gcd: lend(first, room, gcd).magnitude,
            x: lend(second, room, x),
            y: lend(third, room, y),
        }
    }
}

/// The operands, and the most limbs that an answer can have.
fn load<'c>(cx: &'c Context, a: &[u64], b: &[u64]) -> (Int<'c>, Int<'c>, usize) {
    let (a, b) = (trimmed(a), trimmed(b));
    let room = a.len().max(b.len());
    check_size(room);
    (Int::from_limbs(cx, a), Int::from_limbs(cx, b), room.max(1))
}

/// Makes `room` whatever the answer's length, so that other operands of this size find the engine warm.
fn lend<'a>(answer: &'a mut Vec<u64>, room: usize, mut value: Int) -> SignedLimbs<'a> {
    let negative = value.make_positive();
    answer.clear();
    answer.reserve(room);
    answer.extend_from_slice(value.limbs());
    SignedLimbs { negative, magnitude: answer }
}
