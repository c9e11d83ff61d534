//! Hensel's division, from the low end: exact quotients, and division by a power of two modulo an odd number.

use super::{Context, Int, limbs, multiply::product_window};

/// 1/odd mod 2^64. The seed has five right bits, and each round of Newton's iteration doubles them.
#[inline(always)]
pub fn word_inverse(odd: u64) -> u64 {
    debug_assert!(odd & 1 == 1);
    let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
    (0..4).fold(odd.wrapping_mul(3) ^ 2, newton)
}

impl<'c> Int<'c> {
    /// The quotient by a positive number that divides `self`.
    pub fn exact_quotient(&self, divisor: &Self) -> Self {
        let len = (self.bits() + 2).saturating_sub(divisor.bits()) / 64 + 1;
        let mut quotient = self.low_limbs(len + divisor.trailing_zeros().div_ceil(64));
        quotient.divide_low_limbs(divisor, len);
        quotient
    }

    /// (g − x·a)/b, which is exact, for positive a and b: the second Bézout cofactor from the first.
    pub fn other_cofactor(g: &Self, x: &Self, a: &Self, b: &Self) -> Self {
        let cx = g.cx;
        let len = ((x.bits() + a.bits()).max(g.bits()) + 3).saturating_sub(b.bits()) / 64 + 1;
        // The quotient depends only on the dividend's low limbs.
        let mut dividend =
            Self { cx, limbs: cx.zeros(len + b.trailing_zeros().div_ceil(64)), negative: false };
        product_window(cx, &mut dividend.limbs, &x.limbs, &a.limbs, 0);
        if let Some(high) = dividend.limbs.get_mut(x.len()..).filter(|_| x.negative) {
            limbs::add::<true>(high, &a.limbs);
        }
        limbs::add::<true>(&mut dividend.limbs, &g.limbs);
        dividend.trim();
        dividend.divide_low_limbs(b, len);
        dividend.negate();
        dividend
    }

    /// Divides exactly, given that the quotient and its sign fit `len` limbs.
    fn divide_low_limbs(&mut self, divisor: &Self, len: usize) {
        let zeros = divisor.trailing_zeros();
        let odd_part = (zeros > 0).then(|| {
            let mut odd = divisor.low_limbs(len + zeros.div_ceil(64));
            odd >>= zeros;
            odd
        });
        *self >>= zeros;
        self.limbs.resize(len, self.fill());
        divide_in_place(self.cx, &mut self.limbs, odd_part.as_ref().unwrap_or(divisor).limbs(), len);
        self.take_sign_from_top();
    }

    /// Replaces `self` by a number congruent to self/2^bits, which lies at most one `odd_modulus` below that.
    pub fn halve_modulo(&mut self, bits: usize, odd_modulus: &Self) {
        let len = bits.div_ceil(64);
        *self <<= 64 * len - bits;
        self.limbs.resize(self.len().max(len + odd_modulus.len()) + 1, self.fill());
        divide_in_place(self.cx, &mut self.limbs, odd_modulus.limbs(), len);
        self.take_sign_from_top();
        *self >>= 64 * len;
    }
}

/// Takes from `rest` the multiple q of `odd` that clears its low `len` limbs, and leaves q in those limbs.
/// The higher limbs wrap around.
fn divide_in_place(cx: &Context, rest: &mut [u64], odd: &[u64], len: usize) {
    let shorter = len.min(odd.len());
    if shorter < cx.thresholds.block_hensel.max(4) {
        return cx.isa.run_scalar(
            #[inline(always)]
            || divide_by_limbs(rest, odd, len),
        );
    }
    let longest_block =
        if shorter < 2 * cx.thresholds.ntt_product { shorter } else { len.min(2 * odd.len()) };
    let block = len.div_ceil(len.div_ceil(longest_block.div_ceil(2)));
    // Dividing 1 by blocks of half the length is Newton's iteration.
    let mut inverse = cx.zeros(block);
    inverse[0] = 1;
    divide_in_place(cx, &mut inverse, odd, block);

    let (mut quotient, mut product) = (cx.zeros(block), cx.zeros(odd.len() + 1));
    for start in (0..len).step_by(block) {
        let (rest, width) = (&mut rest[start..], block.min(len - start));
        let quotient = &mut quotient[..width];
        product_window(cx, quotient, &rest[..width], &inverse, 0);
        if rest.len() > width {
            // The product's low limbs equal those of `rest`. The last of them corrects the window's error.
            let product = &mut product[..(odd.len() + 1).min(rest.len() - width + 1)];
            product_window(cx, product, quotient, odd, width - 1);
            match rest[width - 1].wrapping_sub(product[0]) {
                u64::MAX => limbs::add_word::<true>(product, 1),
                error => limbs::add_word::<false>(product, error),
            };
            limbs::add::<true>(&mut rest[width..], &product[1..]);
        }
        rest[..width].copy_from_slice(quotient);
    }
}

#[inline(always)]
fn divide_by_limbs(rest: &mut [u64], odd: &[u64], len: usize) {
    let inverse = word_inverse(odd[0]);
    let mut borrow = false;
    for index in 0..len {
        let digit = rest[index].wrapping_mul(inverse);
        let carry = limbs::add_multiple::<true>(&mut rest[index..], odd, digit);
        rest[index] = digit;
        if let Some(top) = rest.get_mut(index + odd.len()) {
            let difference = u128::from(*top).wrapping_sub(u128::from(carry) + u128::from(borrow));
            (*top, borrow) = (difference as u64, difference >> 64 != 0);
        }
    }
    if let Some(high) = rest.get_mut(len + odd.len()..) {
        limbs::add_word::<true>(high, borrow.into());
    }
}
