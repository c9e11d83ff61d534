//! From residues back to limbs: Garner's mixed-radix digits on vectors, then one pass of carries.

use super::plan::Block;
use super::primes::{MAX_PRIMES, PRIMES, RADICES};
use crate::simd::{Isa, MAX_LANES, kernel::residues::mixed_radix_digits};
use core::{array::from_fn, ops::Range};

/// Sums the coefficients of successive blocks into limbs.
pub struct Accumulator<'a> {
    /// A limb for each coefficient, and two for the last carry.
    limbs: &'a mut [u64],
    first: usize,
    /// The carry out of the blocks so far, and the coefficient that it goes into.
    carry: i128,
    carry_into: usize,
}

impl<'a> Accumulator<'a> {
    /// `limbs` are zero. Half a unit is added at limb `round_at`.
    pub fn new(limbs: &'a mut [u64], coefficients: Range<usize>, round_at: usize) -> Self {
        if round_at > coefficients.start && round_at <= coefficients.end + 1 {
            limbs[round_at - coefficients.start - 1] = 1 << 63;
        }
        Self { limbs, first: coefficients.start, carry: 0, carry_into: coefficients.start }
    }

    /// Adds the output of a block's backward transforms. `points` ends with an empty slice if there are three primes.
    pub fn add(&mut self, isa: Isa, points: &mut [&mut [u64]; MAX_PRIMES], block: &Block) {
        let (len, origin) = (points[0].len(), block.inputs.start);
        let lowest = (len + origin + 1 - block.outputs.end) / MAX_LANES * MAX_LANES;
        let highest = (len + origin + 1 - block.outputs.start).next_multiple_of(MAX_LANES);
        let needed = if block.outputs.start == origin { 0..len } else { lowest..highest };
        garner(isa, len, points.each_mut().map(|points| points.get_mut(needed.clone()).unwrap_or_default()));

        let digits = points.each_ref().map(|points| &**points);
        let mut carry = 0;
        let overlap_end = self.carry_into.clamp(block.outputs.start, block.outputs.end);
        for part in [block.outputs.start..overlap_end, overlap_end..block.outputs.end] {
            let (mut start, end) = (part.start, part.end);
            let mut run = |coefficients: Range<usize>, at: Range<usize>| {
                let limbs = &mut self.limbs[coefficients.start - self.first..coefficients.end - self.first];
                carry = match digits[MAX_PRIMES - 1].is_empty() {
                    true => propagate::<3>(limbs, from_fn(|i| &digits[i][at.clone()]), carry),
                    false => propagate::<4>(limbs, from_fn(|i| &digits[i][at.clone()]), carry),
                };
            };
            if start == origin && start < end {
                run(start..start + 1, 0..1);
                start += 1;
            }
            if start < end {
                run(start..end, len + origin + 1 - end..len + origin + 1 - start);
            }
            carry += core::mem::take(&mut self.carry);
        }
        (self.carry, self.carry_into) = (carry, block.outputs.end);
    }

    /// Writes out the last carry, and says whether the sum is negative.
    pub fn finish(self) -> bool {
        let top = self.limbs.len() - 2;
        let carry = self.carry + i128::from(self.limbs[top]);
        self.limbs[top..].copy_from_slice(&[carry as u64, (carry >> 64) as u64]);
        carry < 0
    }
}

/// Turns residues, which carry a factor `len`, into mixed-radix digits.
fn garner(isa: Isa, len: usize, [first, second, third, fourth]: [&mut [u64]; MAX_PRIMES]) {
    fn step<const I: usize>(isa: Isa, len: usize, points: &mut [u64], earlier: [&[u64]; I]) {
        let (prime, radix) = (&PRIMES[I], &RADICES[I]);
        let scale = prime.mul(radix.scale, prime.value - (prime.value - 1) / len as u64);
        mixed_radix_digits(isa, prime, (points, scale), (earlier, from_fn(|j| radix.weights[j])));
    }
    step(isa, len, first, []);
    step(isa, len, second, [first]);
    step(isa, len, third, [first, second]);
    if !fourth.is_empty() {
        step(isa, len, fourth, [first, second, third]);
    }
}

/// Adds to each limb the coefficient whose digits come next from the end, and returns the carry out.
fn propagate<const COUNT: usize>(limbs: &mut [u64], digits: [&[u64]; COUNT], mut carry: i128) -> i128 {
    assert!(digits.iter().all(|digits| digits.len() == limbs.len()));
    for (index, limb) in (0..limbs.len()).rev().zip(limbs) {
        let (mut low, mut high) = (i128::from(*limb), 0);
        for (digits, radix) in digits.iter().zip(&RADICES) {
            let digit = i128::from(digits[index] as i64);
            low += digit * i128::from(radix.low);
            high += digit * radix.high;
        }
        low += carry;
        (*limb, carry) = (low as u64, (low >> 64) + high);
    }
    carry
}
