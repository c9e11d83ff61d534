//! A signed integer of any length, in pooled memory.

use super::{Buffer, Context, limbs};
use core::cmp::Ordering;
use core::ops::{AddAssign, ShlAssign, ShrAssign, SubAssign};

/// Two's complement with an endless sign: the value is `limbs` − 2^(64·len) if `negative`, else `limbs`.
/// The top limb never equals the sign's fill, so 0 and −1 have no limbs.
pub struct Int<'c> {
    pub(super) cx: &'c Context,
    pub(super) limbs: Buffer<'c>,
    pub(super) negative: bool,
}

impl<'c> Int<'c> {
    #[inline]
    pub fn zero(cx: &'c Context) -> Self {
        Self { cx, limbs: cx.buffer(0), negative: false }
    }

    #[inline]
    pub fn from_buffer(cx: &'c Context, limbs: Buffer<'c>, negative: bool) -> Self {
        let mut int = Self { cx, limbs, negative };
        int.trim();
        int
    }

    #[inline]
    pub fn from_limbs(cx: &'c Context, limbs: &[u64]) -> Self {
        let mut buffer = cx.buffer(limbs.len());
        buffer.extend_from_slice(limbs);
        Self::from_buffer(cx, buffer, false)
    }

    #[inline]
    pub fn from_word(cx: &'c Context, word: u64) -> Self {
        let mut int = Self::zero(cx);
        int.set_u128(word.into());
        int
    }

    #[inline]
    pub fn from_signed(cx: &'c Context, value: i64) -> Self {
        let mut limbs = cx.buffer(1);
        limbs.push(value as u64);
        Self::from_buffer(cx, limbs, value < 0)
    }

    #[inline]
    pub fn set_u128(&mut self, value: u128) {
        self.limbs.truncate(0);
        self.limbs.extend_from_slice(&[value as u64, (value >> 64) as u64]);
        self.limbs.truncate(usize::from(value > 0) + usize::from(value >> 64 > 0));
        self.negative = false;
    }

    /// The value mod 2^128.
    #[inline]
    pub fn low_u128(&self) -> u128 {
        limbs::join(self.limb(1), self.limb(0))
    }

    #[inline]
    pub fn context(&self) -> &'c Context {
        self.cx
    }

    /// The magnitude of a number that is not negative.
    #[inline]
    pub fn limbs(&self) -> &[u64] {
        debug_assert!(!self.negative);
        &self.limbs
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.limbs.len()
    }

    #[inline]
    pub(super) fn fill(&self) -> u64 {
        u64::from(self.negative).wrapping_neg()
    }

    #[inline]
    pub(super) fn trim(&mut self) {
        self.limbs.truncate(limbs::significant(&self.limbs, self.fill()));
    }

    #[inline]
    pub fn limb(&self, index: usize) -> u64 {
        self.limbs.get(index).copied().unwrap_or(self.fill())
    }

    /// The 64 bits from bit `position` on.
    #[inline]
    pub fn word_at(&self, position: usize) -> u64 {
        limbs::word_at(&self.limbs, self.fill(), position)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.limbs.is_empty() && !self.negative
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(*self.limbs, [1]) && !self.negative
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    #[inline]
    pub fn is_odd(&self) -> bool {
        self.limb(0) & 1 == 1
    }

    /// The least n with −2^n ≤ self < 2^n.
    #[inline]
    pub fn bits(&self) -> usize {
        self.limbs.last().map_or(0, |top| 64 * self.len() - (top ^ self.fill()).leading_zeros() as usize)
    }

    /// Of a number that is not zero.
    #[inline]
    pub fn trailing_zeros(&self) -> usize {
        debug_assert!(!self.is_zero());
        let whole = self.limbs.iter().take_while(|&&limb| limb == 0).count();
        64 * whole + self.limb(whole).trailing_zeros() as usize
    }

    /// Shifts out the trailing zeros of a number that is not zero, and counts them.
    #[inline]
    pub fn make_odd(&mut self) -> usize {
        let zeros = self.trailing_zeros();
        *self >>= zeros;
        zeros
    }

    pub fn negate(&mut self) {
        self.limbs.push(self.fill());
        self.limbs.iter_mut().for_each(|limb| *limb = !*limb);
        limbs::add_word::<false>(&mut self.limbs, 1);
        self.take_sign_from_top();
    }

    /// Takes the absolute value, and says whether that changed the sign.
    #[inline]
    pub fn make_positive(&mut self) -> bool {
        let was_negative = self.negative;
        if was_negative {
            self.negate();
        }
        was_negative
    }

    /// Reduces modulo 2^(64·len).
    pub fn keep_low_limbs(&mut self, len: usize) {
        self.limbs.resize(if self.negative { len } else { len.min(self.len()) }, self.fill());
        self.negative = false;
        self.trim();
    }

    /// The value mod 2^(64·len).
    pub fn low_limbs(&self, len: usize) -> Self {
        let mut limbs = self.cx.buffer(len);
        limbs.extend_from_slice(&self.limbs[..len.min(self.len())]);
        limbs.resize(if self.negative { len } else { limbs.len() }, self.fill());
        Self::from_buffer(self.cx, limbs, false)
    }

    /// The value divided by 2^bits, rounded down.
    pub fn shifted_right(&self, bits: usize) -> Self {
        let high = self.limbs.get(bits / 64..).unwrap_or_default();
        let mut shifted = Self { cx: self.cx, limbs: self.cx.buffer(high.len()), negative: self.negative };
        shifted.limbs.extend_from_slice(high);
        shifted >>= bits % 64;
        shifted
    }

    #[inline]
    fn add_or_subtract<const SUBTRACT: bool>(&mut self, other: &Self) {
        // One more limb holds the sum and its sign.
        self.limbs.resize(self.len().max(other.len()) + 1, self.fill());
        limbs::add_in_chunks::<SUBTRACT>(&mut self.limbs, &other.limbs, self.cx.thresholds.parallel_chunks);
        if other.negative {
            let take_sign = if SUBTRACT { limbs::add_word::<false> } else { limbs::add_word::<true> };
            take_sign(&mut self.limbs[other.len()..], 1);
        }
        self.take_sign_from_top();
    }

    /// Reads the limbs as a fixed-width two's complement number.
    #[inline]
    pub(super) fn take_sign_from_top(&mut self) {
        self.negative = self.limbs.last().is_some_and(|&top| top >> 63 == 1);
        self.trim();
    }
}

impl Clone for Int<'_> {
    fn clone(&self) -> Self {
        self.shifted_right(0)
    }
}

impl PartialEq for Int<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Int<'_> {}

impl PartialOrd for Int<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Int<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.negative, other.negative) {
            (true, true) if self.len() != other.len() => other.len().cmp(&self.len()),
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
            _ => limbs::compare(&self.limbs, &other.limbs),
        }
    }
}

impl AddAssign<&Self> for Int<'_> {
    fn add_assign(&mut self, other: &Self) {
        self.add_or_subtract::<false>(other);
    }
}

impl SubAssign<&Self> for Int<'_> {
    fn sub_assign(&mut self, other: &Self) {
        self.add_or_subtract::<true>(other);
    }
}

impl ShlAssign<usize> for Int<'_> {
    #[inline]
    fn shl_assign(&mut self, bits: usize) {
        if bits == 0 || self.is_zero() {
            return;
        }
        let (len, whole) = (self.len() + 1, bits / 64);
        self.limbs.resize(len + whole, self.fill());
        if whole > 0 {
            self.limbs.copy_within(..len, whole);
            self.limbs[..whole].fill(0);
        }
        if !bits.is_multiple_of(64) {
            limbs::shift_left(&mut self.limbs[whole..], bits as u32 % 64);
        }
        self.trim();
    }
}

/// Rounds down.
impl ShrAssign<usize> for Int<'_> {
    #[inline]
    fn shr_assign(&mut self, bits: usize) {
        let (whole, fill) = (self.len().min(bits / 64), self.fill());
        if whole > 0 {
            self.limbs.copy_within(whole.., 0);
            self.limbs.truncate(self.len() - whole);
        }
        if !bits.is_multiple_of(64) {
            limbs::shift_right(&mut self.limbs, bits as u32 % 64, fill);
            self.trim();
        }
    }
}
