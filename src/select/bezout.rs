//! The least Bézout cofactors, from what a reduction tracked.
//!
//! Euclid's steps give cofactors directly. Low-bit steps give 2^s·g = u·a + v·b: then only the cofactor whose
//! modulus is odd is tracked, 2^s is divided out of it by Hensel's method, and the other follows by an exact division.

use super::{Algorithm, by_euclid, reduce};
use crate::algorithm::lehmer::{Euclid, two_words};
use crate::algorithm::{Pair, word};
use crate::arith::{Int, OddDivisor};
use crate::simd::Isa;

/// gcd = a·x + b·y, with −b/2 < gcd·x ≤ b/2 unless an operand is zero.
pub struct Bezout<'c> {
    pub gcd: Int<'c>,
    pub x: Int<'c>,
    /// Meaningful only if it was wanted.
    pub y: Int<'c>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Both,
    /// x, and that only if the gcd is 1.
    Inverse,
}

/// The inverse of the magnitude `a` in 0..modulus.
pub fn inverse<'c>(algorithm: Algorithm, a: &Int<'c>, modulus: &Int<'c>) -> Option<Int<'c>> {
    if modulus.is_zero() || !(a.is_odd() || modulus.is_odd()) {
        return None;
    }
    let Bezout { gcd, mut x, .. } = bezout(algorithm, a, modulus, Wanted::Inverse);
    if x.is_negative() {
        x += modulus;
    }
    gcd.is_one().then_some(x)
}

/// For magnitudes a and b.
pub fn bezout<'c>(algorithm: Algorithm, a: &Int<'c>, b: &Int<'c>, wanted: Wanted) -> Bezout<'c> {
    let cx = a.context();
    let small = |gcd, x: i64, y: i64| Bezout { gcd, x: Int::from_signed(cx, x), y: Int::from_signed(cx, y) };
    if b.is_zero() {
        return small(a.clone(), 1, 0);
    }
    if a.is_zero() || a == b {
        return small(b.clone(), 0, 1);
    }
    if algorithm == Algorithm::Auto && b.len() == 1 {
        let (gcd, x, y) = with_word(a, b.limb(0), wanted == Wanted::Both);
        return Bezout { gcd, x, y };
    }
    if algorithm == Algorithm::Auto && a.len() == 1 {
        let (gcd, y, x) = with_word(b, a.limb(0), true);
        return Bezout { gcd, x, y };
    }

    if matches!(
        algorithm,
        Algorithm::Auto | Algorithm::Lehmer | Algorithm::Ile | Algorithm::KAry | Algorithm::Kmr
    ) {
        return from_tape(algorithm, a, b, wanted);
    }

    // The operand with fewer twos stays odd when it is divided by the gcd.
    let b_stays_odd = b.trailing_zeros() <= a.trailing_zeros();
    let mut pair = Pair::new([a.clone(), b.clone()], [b_stays_odd, !b_stays_odd]);
    reduce::finish(algorithm, &mut pair);
    let Pair { values: [gcd, zero], columns: [first, second], halvings } = pair;
    let (Some([mut cofactor, _]), true) = (first.or(second), wanted == Wanted::Both || gcd.is_one()) else {
        return small(gcd, 0, 0);
    };
    let (own, other) = if b_stays_odd { (a, b) } else { (b, a) };
    let derived = with_quotient(other, &gcd, |modulus| {
        let mut divisor = OddDivisor::new(modulus.context(), modulus.limbs());
        divisor.halve(&mut cofactor, halvings);
        centre(&mut cofactor, modulus);
        let is_wanted = wanted == Wanted::Both || !b_stays_odd;
        is_wanted.then(|| with_quotient(own, &gcd, |own| divisor.other_cofactor(&cofactor, own)))
    });
    let derived = derived.unwrap_or(zero);
    let (x, y) = if b_stays_odd { (cofactor, derived) } else { (derived, cofactor) };
    Bezout { gcd, x, y }
}

/// The gcd and the least cofactors of positive a and b, unless they need the general way.
#[inline]
pub fn bezout_of_two_words(isa: Isa, a: u128, b: u128) -> Option<(u64, i128, i128)> {
    if (a | b) >> 64 == 0 {
        let (gcd, x, y) = of_words(isa, a as u64, b as u64);
        return Some((gcd, x.into(), y.into()));
    }
    isa.run_scalar(
        #[inline(always)]
        move || two_words::xgcd(a, b),
    )
}

#[inline]
fn of_words(isa: Isa, a: u64, b: u64) -> (u64, i64, i64) {
    isa.run_scalar(
        #[inline(always)]
        move || word::xgcd(a, b),
    )
}

/// The gcd, the cofactor of `value`, and that of `word` if it is wanted.
fn with_word<'c>(value: &Int<'c>, word: u64, is_wanted: bool) -> (Int<'c>, Int<'c>, Int<'c>) {
    let cx = value.context();
    let (quotient, remainder) =
        if is_wanted { value.divide_by_word(word) } else { (Int::zero(cx), value.remainder_by_word(word)) };
    let (gcd, x, y) = if remainder == 0 { (word, 0, 1) } else { of_words(cx.isa, remainder, word) };
    // The cofactor is y − quotient·x, and x and y differ in sign.
    let mut cofactor = quotient;
    cofactor.multiply_add(x.unsigned_abs(), y.unsigned_abs());
    if x > 0 {
        cofactor.negate();
    }
    (Int::from_word(cx, gcd), Int::from_signed(cx, x), cofactor)
}

/// Lehmer's method, whose record of steps gives both cofactors.
#[inline]
fn from_tape<'c>(algorithm: Algorithm, a: &Int<'c>, b: &Int<'c>, wanted: Wanted) -> Bezout<'c> {
    let mut values = [a.clone(), b.clone()];
    // Twos in common change no cofactor.
    let twos = if a.limb(0) | b.limb(0) == 0 { a.trailing_zeros().min(b.trailing_zeros()) } else { 0 };
    values.iter_mut().for_each(|value| *value >>= twos);
    let Euclid { values: [mut gcd, zero], tape } = by_euclid(algorithm, values, true);
    gcd <<= twos;
    let Some(tape) = tape.filter(|_| wanted == Wanted::Both || gcd.is_one()) else {
        return Bezout { gcd, x: zero.clone(), y: zero };
    };
    let [mut x, mut y] = tape.cofactors();
    if !is_plainly_least(&x, &gcd, b) {
        let steps = with_quotient(b, &gcd, |modulus| centre(&mut x, modulus));
        if wanted == Wanted::Both && !steps.is_zero() {
            with_quotient(a, &gcd, |other| y.subtract_product(&steps, other));
        }
    }
    Bezout { gcd, x, y }
}

/// Whether the leading bits show that 2·|x|·gcd < b.
#[inline]
fn is_plainly_least(x: &Int, gcd: &Int, b: &Int) -> bool {
    let leading = |value: &Int| {
        let position = value.bits().saturating_sub(31);
        ((value.word_at(position) as i64).unsigned_abs(), position)
    };
    let rounded_up = |(word, position): (u64, usize)| (word + u64::from(position > 0), position);
    let ((x, x_at), (gcd, gcd_at), (b, b_at)) =
        (rounded_up(leading(x)), rounded_up(leading(gcd)), leading(b));
    let product = 2 * x * gcd;
    match b_at.checked_sub(x_at + gcd_at) {
        Some(gap) => product.unbounded_shr(gap.min(64) as u32) < b,
        None => product == 0,
    }
}

fn with_quotient<'c, R>(multiple: &Int<'c>, divisor: &Int<'c>, work: impl FnOnce(&Int<'c>) -> R) -> R {
    if divisor.is_one() { work(multiple) } else { work(&multiple.exact_quotient(divisor)) }
}

/// Brings x into −modulus/2 < x ≤ modulus/2, and returns how many times the modulus was added.
fn centre<'c>(x: &mut Int<'c>, modulus: &Int<'c>) -> Int<'c> {
    let quotient = (x.bits() > modulus.bits()).then(|| x.divide_floor(modulus));
    let mut added = 0;
    while is_off_centre(x, modulus) {
        if x.is_negative() {
            *x += modulus;
            added += 1;
        } else {
            *x -= modulus;
            added -= 1;
        }
    }
    let mut added = Int::from_signed(x.context(), added);
    if let Some(quotient) = quotient {
        added -= &quotient;
    }
    added
}

/// For an x that is at most a bit longer than the modulus. The leading bits decide all but near ties.
#[inline]
fn is_off_centre(x: &Int, modulus: &Int) -> bool {
    let position = modulus.bits().saturating_sub(60);
    let excess = (2 * x.word_at(position) as i64).abs() - modulus.word_at(position) as i64;
    if excess.abs() > 2 {
        return excess > 0;
    }
    let mut twice = x.clone();
    twice <<= 1;
    if twice.make_positive() { twice >= *modulus } else { twice > *modulus }
}
