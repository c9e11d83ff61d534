//! The binary GCD on one or two words, with no branch but the loop's.

use super::reduced_basis::{LOOK_UPS, PART};
use super::table::{Chain, ReducedBases, refresh};
use crate::arith::{limbs::wide_mul, word_inverse};
use crate::simd::Isa;
use core::hint::select_unpredictable as select;

/// From this gap in length, one division is quicker than the subtractions that it saves.
const LOPSIDED_BITS: u32 = 12;

#[inline]
pub fn gcd(a: u64, b: u64) -> u64 {
    let (large, small) = (a.max(b), a.min(b));
    if small == 0 {
        return large;
    }
    let large = if large >> LOPSIDED_BITS >= small { large % small } else { large };
    if large == 0 {
        return small;
    }
    gcd_of_odd(large >> large.trailing_zeros(), small >> small.trailing_zeros())
        << (large | small).trailing_zeros()
}

/// (a, b) becomes the odd part of their difference, and the smaller, unless they are equal.
macro_rules! subtract_or_return {
    ($a:ident, $b:ident, $result:expr) => {
        if $a == $b {
            return $result;
        }
        ($a, $b) = ($a.abs_diff($b) >> $a.wrapping_sub($b).trailing_zeros(), $a.min($b));
    };
}

#[inline(always)]
fn gcd_of_odd(mut a: u64, mut b: u64) -> u64 {
    // Two steps make room for a sign, and a signed difference is ready a cycle sooner.
    subtract_or_return!(a, b, a);
    subtract_or_return!(a, b, a);
    let (mut a, mut b) = (a as i64, b as i64);
    while (a | b) as u64 >= 2 * TAIL.len() as u64 {
        let difference = a - b;
        if difference == 0 {
            return a as u64;
        }
        b = select(difference < 0, a, b);
        a = difference.abs() >> difference.trailing_zeros();
    }
    TAIL[a as usize / 2][b as usize / 2].into()
}

/// The gcds of odd numbers below 128, which stand in for the last four or five steps.
static TAIL: [[u8; 64]; 64] = {
    let (mut table, mut index) = ([[0; 64]; 64], 0);
    while index < 64 * 64 {
        let (mut a, mut b) = (index / 64 * 2 + 1, index % 64 * 2 + 1);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        table[index / 64][index % 64] = a as u8;
        index += 1;
    }
    table
};

#[inline(always)]
fn gcd_wide(a: u128, b: u128) -> u128 {
    let (mut large, small) = (a.max(b), a.min(b));
    if small != 0 && large >> LOPSIDED_BITS >= small {
        large %= small;
    }
    if large == 0 || small == 0 {
        return large | small;
    }
    let twos = (large | small).trailing_zeros();
    let (mut a, mut b) = (large >> large.trailing_zeros(), small >> small.trailing_zeros());
    while (a | b) >> 127 != 0 {
        subtract_or_return!(a, b, a << twos);
    }
    while (a | b) >> 64 != 0 {
        let low = [a as i64, b as i64];
        let matrix = Chain::new(ReducedBases, low).gather(LOOK_UPS, || ());
        // With a·2^−PART split at the point, each new value is a rounded fraction plus a multiple of whole parts.
        let carries = refresh(&matrix, low, PART, [0; 2]);
        let row = |i: usize| {
            let product = |j: usize, value: u128| (value >> PART).wrapping_mul(matrix.0[i][j] as u128);
            (product(0, a).wrapping_add(product(1, b)).wrapping_add(carries[i] as u128) as i128)
                .unsigned_abs()
        };
        (a, b) = (row(0), row(1));
        if b == 0 {
            return a << twos;
        }
    }
    u128::from(gcd_of_odd(a as u64, b as u64 >> b.trailing_zeros())) << twos
}

/// The gcd g of positive a and b, with the least x and y for which a·x + b·y = g.
#[inline(always)]
pub fn xgcd(a: u64, b: u64) -> (u64, i64, i64) {
    let twos = (a | b).trailing_zeros();
    let (a, b) = (a >> twos, b >> twos);
    let is_odd = b & 1 == 1;
    let (g, x, y) = xgcd_modulo_odd(select(is_odd, a, b), select(is_odd, b, a));
    (g << twos, select(is_odd, x, y), select(is_odd, y, x))
}

/// Kaliski's form of the binary steps: the cofactors double where the values halve, and the powers of two are
/// divided out at the end.
#[inline(always)]
fn xgcd_modulo_odd(value: u64, odd: u64) -> (u64, i64, i64) {
    // Throughout, odd = a·v + b·u. Modulo it, value·v = ±b·2^halvings and value·u = ∓a·2^halvings.
    let mut halvings = value.trailing_zeros();
    let (mut a, mut b, mut u, mut v, mut is_flipped) = (odd, value >> halvings, 0u64, 1u64, false);
    loop {
        let (difference, swap) = b.overflowing_sub(a);
        if difference == 0 {
            break;
        }
        let zeros = difference.trailing_zeros();
        (a, b) = (select(swap, b, a), select(swap, a.wrapping_sub(b), difference) >> zeros);
        (u, v) = (select(swap, v, u) << zeros, u + v);
        is_flipped ^= swap;
        halvings += zeros;
    }
    let (modulus, mut x) = (u + v, select(is_flipped, u, v));
    let inverse = word_inverse(modulus);
    while halvings > 0 {
        let bits = halvings.min(63);
        let multiple = x.wrapping_mul(inverse).wrapping_neg() & ((1 << bits) - 1);
        x = ((wide_mul(multiple, modulus) + u128::from(x)) >> bits) as u64;
        halvings -= bits;
    }
    let x = select(x > modulus / 2, x.wrapping_sub(modulus), x);
    let y = a.wrapping_sub(x.wrapping_mul(value)).wrapping_mul(word_inverse(odd));
    (a, x as i64, y as i64)
}

/// [`gcd_wide`], on the instructions that come with `isa`.
#[inline]
pub fn gcd_on(isa: Isa, a: u128, b: u128) -> u128 {
    if (a | b) >> 64 == 0 {
        return gcd(a as u64, b as u64).into();
    }
    isa.run_scalar(
        #[inline(always)]
        move || gcd_wide(a, b),
    )
}

/// [`xgcd`], on the instructions that come with `isa`.
#[inline]
pub fn xgcd_on(isa: Isa, a: u64, b: u64) -> (u64, i64, i64) {
    isa.run_scalar(
        #[inline(always)]
        move || xgcd(a, b),
    )
}
