//! Division with remainder: limb by limb, or by blocks with a reciprocal.

mod by_word;
mod folding;
mod hensel;
mod reciprocal;

pub use folding::FoldingTable;
pub use hensel::{OddDivisor, word_inverse};

use crate::arith::limbs;
use crate::arith::{Buffer, Int, product::product_window};
use crate::simd::scalar;
use reciprocal::TwoLimbs;

impl<'c> Int<'c> {
    /// Leaves the remainder and returns the quotient. `self` is not negative, and `divisor` is positive.
    pub fn divide(&mut self, divisor: &Self) -> Self {
        debug_assert!(!self.is_negative() && !divisor.is_negative() && !divisor.is_zero());
        let cx = self.context();
        let quotient_len = (self.len() + 1).saturating_sub(divisor.len());
        if quotient_len.min(divisor.len()) >= cx.thresholds.block_division.max(8) {
            return self.divide_by_blocks(divisor, quotient_len);
        }
        if let [word] = *divisor.limbs {
            let (quotient, remainder) = self.divide_by_word(word);
            self.set_u128(remainder.into());
            return quotient;
        }
        if self.bits() < divisor.bits() + 63 {
            return Self::from_word(cx, self.divide_once(divisor));
        }
        let shift = divisor.limbs[divisor.len() - 1].leading_zeros() as usize;
        let shifted = (shift > 0).then(|| {
            let mut shifted = divisor.clone();
            limbs::shift_left(&mut shifted.limbs, shift);
            shifted
        });
        self.limbs.push(0);
        limbs::shift_left(&mut self.limbs, shift);
        let mut quotient = Buffer::stale(cx, quotient_len);
        scalar!(
            cx.isa,
            long_division(&mut self.limbs, &shifted.as_ref().unwrap_or(divisor).limbs, &mut quotient)
        );
        self.limbs.set_len(divisor.len());
        self.trim();
        *self >>= shift;
        Self::from_buffer(quotient, false)
    }

    /// For a quotient below 2^63, which the divisor's top word gives at most one too large.
    fn divide_once(&mut self, divisor: &Self) -> u64 {
        let position = divisor.bits() - 64;
        let leading = limbs::join(self.word_at(position + 64), self.word_at(position));
        let quotient = (leading / u128::from(divisor.word_at(position))) as u64;
        if quotient > 0 {
            self.limbs.resize(divisor.len() + 1, 0);
            let borrow = scalar!(
                self.context().isa,
                limbs::add_multiple::<true>(&mut self.limbs, &divisor.limbs, quotient)
            );
            limbs::add_word::<true>(&mut self.limbs[divisor.len()..], borrow);
            self.take_sign_from_top();
        }
        if self.is_negative() {
            *self += divisor;
            return quotient - 1;
        }
        quotient
    }

    /// [`Int::divide`] for a caller with no use for the quotient.
    pub fn reduce(&mut self, divisor: &Self) {
        if let [word] = *divisor.limbs {
            self.set_u128(self.remainder_by_word(word).into());
        } else {
            self.divide(divisor);
        }
    }

    /// Division that rounds down, for either sign of `self`: the remainder left is in 0..divisor.
    pub fn divide_floor(&mut self, divisor: &Self) -> Self {
        let was_negative = self.make_positive();
        let mut quotient = self.divide(divisor);
        if was_negative {
            self.negate();
            quotient.negate();
            self.settle(&mut quotient, divisor);
        }
        quotient
    }

    /// Brings a remainder that is a few divisors out into 0..divisor, and keeps `quotient` in step.
    fn settle(&mut self, quotient: &mut Self, divisor: &Self) {
        let one = Self::from_word(self.context(), 1);
        while self.is_negative() {
            *self += divisor;
            *quotient -= &one;
        }
        while *self >= *divisor {
            *self -= divisor;
            *quotient += &one;
        }
    }

    /// Barrett's method. The reciprocal comes from a division whose blocks are half as long, which is Newton's.
    fn divide_by_blocks(&mut self, divisor: &Self, quotient_len: usize) -> Self {
        let (cx, len) = (self.context(), divisor.len());
        let block = quotient_len.div_ceil(quotient_len.div_ceil(len / 2).max(3));
        // With two limbs more than a block, an estimate is off by at most one.
        let precision = block + 2;
        let mut power = Self::from_word(cx, 1);
        power <<= 128 * precision;
        let reciprocal = power.divide(&Self::from_limbs(cx, &divisor.limbs[len - precision..]));

        let mut quotient = Buffer::zeros(cx, quotient_len);
        let mut remainder = self.shifted_right(64 * quotient_len);
        for (index, digits) in quotient.chunks_mut(block).enumerate().rev() {
            remainder <<= 64 * digits.len();
            remainder.limbs.resize(len + digits.len(), 0);
            remainder.limbs[..digits.len()].copy_from_slice(&self.limbs[index * block..][..digits.len()]);

            let mut estimate = Self { limbs: Buffer::stale(cx, digits.len() + 2) };
            product_window(
                cx,
                &mut estimate.limbs,
                &remainder.limbs[len - 2..],
                &reciprocal.limbs,
                precision + 1,
            );
            estimate.take_sign_from_top();
            estimate >>= 64;
            estimate.make_positive();

            let mut product = Buffer::stale(cx, len + 1);
            product_window(cx, &mut product, &estimate.limbs, &divisor.limbs, 0);
            remainder.limbs.set_len(len + 1);
            limbs::add::<true>(&mut remainder.limbs, &product);
            remainder.take_sign_from_top();
            remainder.settle(&mut estimate, divisor);
            digits[..estimate.len()].copy_from_slice(&estimate.limbs);
        }
        *self = remainder;
        Self::from_buffer(quotient, false)
    }
}

/// Knuth's Algorithm D, for a divisor with its top bit set. The top limb of `rest` is below the divisor's.
#[inline(always)]
fn long_division(rest: &mut [u64], divisor: &[u64], quotient: &mut [u64]) {
    let Some((low_divisor, &[second, first])) = divisor.split_last_chunk() else { return };
    let (top_divisor, low_len) = (TwoLimbs::new(first, second), low_divisor.len());
    // The remainder's top two limbs stay in registers.
    let mut top = limbs::join(rest[rest.len() - 1], rest[rest.len() - 2]);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let (low, next) = rest[index..=index + low_len].split_at_mut(low_len);
        // Where the top limbs tie, the remainder of 2^64 − 1 times them can reach 2^128, and then nothing is owed.
        let has_spare;
        (*digit, top, has_spare) = top_divisor.divide(top, next[0]);
        let owes;
        (top, owes) = top.overflowing_sub(limbs::add_multiple::<true>(low, low_divisor, *digit).into());
        if owes && !has_spare {
            let carry = limbs::add::<false>(low, low_divisor);
            top = top.wrapping_add(limbs::join(first, second)).wrapping_add(carry.into());
            *digit -= 1;
        }
    }
    rest[low_len..low_len + 2].copy_from_slice(&[top as u64, (top >> 64) as u64]);
}
