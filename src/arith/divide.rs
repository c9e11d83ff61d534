//! Division with remainder: limb by limb, or by blocks with a reciprocal.

use super::limbs;
use super::reciprocal::TwoLimbs;
use super::{Buffer, Int, multiply::product_window};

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
        let mut quotient = Buffer::stale(cx, quotient_len);
        if quotient_len > 0 {
            self.limbs.push(0);
            cx.isa.run_scalar(
                #[inline(always)]
                || long_division(&mut self.limbs, &divisor.limbs, &mut quotient),
            );
            self.limbs.set_len(divisor.len());
            self.trim();
        }
        Self::from_buffer(quotient, false)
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

/// The limb that results from shifting (high, low) up by `shift` bits.
#[inline(always)]
fn shifted(high: u64, low: u64, shift: u32) -> u64 {
    high << shift ^ low >> 1 >> (63 - shift)
}

/// Knuth's Algorithm D, normalising only the limbs that estimate a quotient. `rest` has a zero limb on top.
#[inline(always)]
fn long_division(rest: &mut [u64], divisor: &[u64], quotient: &mut [u64]) {
    let len = divisor.len();
    let shift = divisor[len - 1].leading_zeros();
    let leading = |limbs: &[u64], index: usize| {
        shifted(limbs[index], index.checked_sub(1).map_or(0, |below| limbs[below]), shift)
    };
    let top = TwoLimbs::new(leading(divisor, len - 1), leading(divisor, len - 2));
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[index..=index + len];
        *digit = top.quotient(leading(window, len), leading(window, len - 1), leading(window, len - 2));
        if *digit != 0 && limbs::add_multiple::<true>(window, divisor, *digit) > window[len] {
            limbs::add::<false>(window, divisor);
            *digit -= 1;
        }
    }
}
