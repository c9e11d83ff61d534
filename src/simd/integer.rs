//! Arithmetic from the low and high halves of integer products: AVX-512 IFMA and the portable code.
//!
//! Residues stay in 0..2p throughout, and are multiplied by Montgomery's method.

use super::{Lanes, Prime, Simd};

/// Lanes that multiply their low `WIDTH` bits, as unsigned integers.
pub trait IntegerLanes: Lanes {
    const WIDTH: u32;
    /// [`Simd::DIGIT_BITS`]. The default `combine` needs it to be two less than `WIDTH`.
    const DIGIT_BITS: u32 = Self::WIDTH - 2;

    /// `sum` plus the low `WIDTH` bits of x·y.
    fn add_low(self, sum: Self::Vector, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `sum` plus the high `WIDTH` bits of x·y.
    fn add_high(self, sum: Self::Vector, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// Unsigned minima.
    fn min(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn xor(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;

    /// [`Simd::combine`] from unsigned products. A digit d enters as 2^(WIDTH−1) ± d, with the sign of
    /// its entry m, and m enters as 4|m|, so that the halves part at D bits. The high half is then 2|m| too large.
    #[inline(always)]
    fn combine(self, row: [i64; 2], digits: [Self::Vector; 2], carry: &mut Self::Vector) -> Self::Vector {
        let middle = 1u64 << (Self::WIDTH - 1);
        let excess = 2 * (row[0].unsigned_abs() + row[1].unsigned_abs());
        let (mut low, mut high) = (self.splat(middle), self.splat(excess.wrapping_neg()));
        for (entry, digit) in [(row[0], digits[0]), (row[1], digits[1])] {
            let sign = (entry >> 63) as u64;
            let biased = self.add(self.xor(digit, self.splat(sign)), self.splat(middle.wrapping_sub(sign)));
            let size = self.splat(4 * entry.unsigned_abs());
            (low, high) = (self.add_low(low, size, biased), self.add_high(high, size, biased));
        }
        let high = self.add(high, self.shift_right(low, Self::WIDTH));
        let low = self.shift_right(self.and(low, self.splat(middle - 1 + middle)), 2);
        self.add(self.sub(low, self.splat(middle / 4)), self.shift_in(core::mem::replace(carry, high), high))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer<L>(pub L);

#[derive(Clone, Copy)]
pub struct Modulus<V> {
    prime: V,
    twice: V,
    inverse: V,
    top_place: V,
}

impl<L: IntegerLanes> Integer<L> {
    /// x − bound where that is not negative, else x.
    #[inline(always)]
    fn wrap(self, x: L::Vector, bound: L::Vector) -> L::Vector {
        self.0.min(x, self.0.sub(x, bound))
    }
}

impl<L: IntegerLanes> Simd for Integer<L> {
    type Lanes = L;
    type Multiplier = i64;
    type Modulus = Modulus<L::Vector>;

    const DIGIT_BITS: u32 = L::DIGIT_BITS;
    const NO_CARRY: u64 = 0;
    const PRODUCT_BIAS: [u64; 2] = [0; 2];
    const MONTGOMERY_BITS: u32 = L::WIDTH;

    #[inline(always)]
    fn lanes(self) -> L {
        self.0
    }

    #[inline(always)]
    fn encode_digit(digit: i64) -> u64 {
        digit as u64
    }

    #[inline(always)]
    fn decode_digit(word: u64) -> i64 {
        word as i64
    }

    #[inline(always)]
    fn multiplier(self, entry: i64) -> i64 {
        entry
    }

    /// The low part is at most 2^(D−1), so digits of at most 2^D stay so.
    #[inline(always)]
    fn combine(self, row: [i64; 2], digits: [L::Vector; 2], carry: &mut L::Vector) -> L::Vector {
        self.0.combine(row, digits, carry)
    }

    #[inline(always)]
    fn multiply_add(self, sums: [L::Vector; 2], a: L::Vector, b: L::Vector) -> [L::Vector; 2] {
        let l = self.0;
        let twice = l.add(a, a);
        let scaled = l.add(twice, twice);
        let low = l.shift_right(l.add_low(l.splat(0), scaled, b), 2);
        [l.add(sums[0], low), l.add_high(sums[1], scaled, b)]
    }

    #[inline(always)]
    fn modulus(self, prime: &Prime) -> Self::Modulus {
        const { assert!(L::WIDTH == 52 || L::WIDTH == 64) };
        let l = self.0;
        Modulus {
            prime: l.splat(prime.value),
            twice: l.splat(2 * prime.value),
            inverse: l.splat(prime.inverse),
            top_place: l.splat(prime.top_place[usize::from(L::WIDTH == 64)]),
        }
    }

    #[inline(always)]
    fn encode_factor(prime: &Prime, value: u64) -> u64 {
        prime.shift(value, L::WIDTH)
    }

    #[inline(always)]
    fn limbs_mod(self, m: Self::Modulus, limbs: L::Vector) -> L::Vector {
        let l = self.0;
        let top = self.mul_mod(m, l.shift_right(limbs, 49), m.top_place);
        self.add_mod(m, top, l.and(limbs, l.splat((1 << 49) - 1)))
    }

    #[inline(always)]
    fn signed_mod(self, m: Self::Modulus, values: L::Vector) -> L::Vector {
        self.0.add(values, m.prime)
    }

    #[inline(always)]
    fn balance(self, m: Self::Modulus, x: L::Vector) -> L::Vector {
        let half = self.0.shift_right(m.prime, 1);
        self.0.sub(self.wrap(self.add_mod(m, x, half), m.prime), half)
    }

    #[inline(always)]
    fn add_mod(self, m: Self::Modulus, x: L::Vector, y: L::Vector) -> L::Vector {
        self.wrap(self.0.add(x, y), m.twice)
    }

    #[inline(always)]
    fn sub_mod(self, m: Self::Modulus, x: L::Vector, y: L::Vector) -> L::Vector {
        let difference = self.0.sub(x, y);
        self.0.min(difference, self.0.add(difference, m.twice))
    }

    /// x·factor < 4p² < 2^WIDTH·p, so both high halves are below p.
    #[inline(always)]
    fn mul_mod(self, m: Self::Modulus, x: L::Vector, factor: L::Vector) -> L::Vector {
        let (l, zero) = (self.0, self.0.splat(0));
        let quotient = l.add_low(zero, x, l.add_low(zero, factor, m.inverse));
        l.sub(l.add_high(m.prime, x, factor), l.add_high(zero, quotient, m.prime))
    }

    #[inline(always)]
    fn reduce(self, _: Self::Modulus, x: L::Vector) -> L::Vector {
        x
    }
}
