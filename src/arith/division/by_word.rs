//! Division by one limb. A quotient limb waits for the one above it, so both loops here find ways not to.

use crate::arith::division::reciprocal::OneLimb;
use crate::arith::limbs::wide_mul;
use crate::arith::{Buffer, Int};
use crate::simd::{add_with_carry, scalar};

/// Limbs that are folded at once.
const FOLD: usize = 8;
/// Parts of a long dividend that are divided side by side.
const STREAMS: usize = 3;

impl Int<'_> {
    /// The remainder of a magnitude by a positive word.
    pub fn remainder_by_word(&self, divisor: u64) -> u64 {
        scalar!(self.context().isa, {
            let (divisor, limbs) = (Divisor::new(divisor), self.limbs());
            let remainder = if limbs.len() < 2 * FOLD {
                divisor.run(0, limbs)
            } else {
                divisor.fold(&divisor.powers(), 0, limbs)
            };
            remainder >> divisor.shift
        })
    }

    /// The quotient and remainder of a magnitude by a positive word.
    pub fn divide_by_word(&self, divisor: u64) -> (Self, u64) {
        let mut quotient = Buffer::copy_of(self.context(), self.limbs());
        let remainder = scalar!(self.context().isa, Divisor::new(divisor).divide(&mut quotient));
        (Self::from_buffer(quotient, false), remainder)
    }
}

/// Remainders are kept shifted up as far as the divisor is.
#[derive(Clone, Copy)]
struct Divisor {
    normal: OneLimb,
    shift: u32,
}

impl Divisor {
    #[inline(always)]
    fn new(divisor: u64) -> Self {
        Self { normal: OneLimb::new(divisor << divisor.leading_zeros()), shift: divisor.leading_zeros() }
    }

    /// The quotient limb and the remainder, from the remainder so far and the next limb.
    #[inline(always)]
    fn step(self, remainder: u64, limb: u64) -> (u64, u64) {
        self.normal.divide(remainder ^ limb >> 1 >> (63 - self.shift), limb << self.shift)
    }

    #[inline(always)]
    fn run(self, remainder: u64, limbs: &[u64]) -> u64 {
        limbs.iter().rfold(remainder, |remainder, &limb| self.step(remainder, limb).1)
    }

    /// Powers of 2^64 modulo the divisor, from the second on.
    #[inline(always)]
    fn powers(self) -> [u64; FOLD + 3] {
        let mut powers = [0; FOLD + 3];
        powers[1] = self.step(self.step(0, 1).1, 0).1 >> self.shift;
        for i in 2..FOLD + 3 {
            let product = wide_mul(powers[i / 2] << self.shift, powers[i - i / 2]);
            powers[i] = self.normal.divide((product >> 64) as u64, product as u64).1 >> self.shift;
        }
        powers
    }

    /// [`Divisor::run`], by folding groups of limbs into a sum of three. The products wait for nothing.
    #[inline(always)]
    fn fold(self, powers: &[u64; FOLD + 3], remainder: u64, limbs: &[u64]) -> u64 {
        let (rest, groups) = limbs.as_rchunks::<FOLD>();
        let mut sum = [remainder >> self.shift, 0, 0];
        for group in groups.iter().rev() {
            let earlier = core::mem::replace(&mut sum, [group[0], group[1], 0]);
            for i in 2..FOLD + 3 {
                let product = wide_mul(if i < FOLD { group[i] } else { earlier[i - FOLD] }, powers[i]);
                let (low, carry) = add_with_carry::<false>(sum[0], product as u64, false);
                let (middle, carry) = add_with_carry::<false>(sum[1], (product >> 64) as u64, carry);
                sum = [low, middle, add_with_carry::<false>(sum[2], 0, carry).0];
            }
        }
        self.run(self.run(0, &sum), rest)
    }

    /// Replaces `limbs` by the quotient. Folding gives each stream the remainder that it starts from.
    #[inline(always)]
    fn divide(self, limbs: &mut [u64]) -> u64 {
        let len = if limbs.len() < 16 * FOLD { 0 } else { limbs.len() / STREAMS };
        let (streams, top) = limbs.split_at_mut(STREAMS * len);
        let mut remainder = 0;
        for limb in top.iter_mut().rev() {
            (*limb, remainder) = self.step(remainder, *limb);
        }
        if len > 0 {
            let (low, rest) = streams.split_at_mut(len);
            let (middle, high) = rest.split_at_mut(len);
            let (powers, mut high_remainder) = (self.powers(), remainder);
            let mut middle_remainder = self.fold(&powers, high_remainder, high);
            remainder = self.fold(&powers, middle_remainder, middle);
            for ((low, middle), high) in low.iter_mut().zip(middle).zip(high).rev() {
                (*low, remainder) = self.step(remainder, *low);
                (*middle, middle_remainder) = self.step(middle_remainder, *middle);
                (*high, high_remainder) = self.step(high_remainder, *high);
            }
        }
        remainder >> self.shift
    }
}
