//! The least Bézout cofactors, from what a reduction tracked.
//!
//! Euclid's steps give cofactors directly. Low-bit steps give 2^s·g = u·a + v·b: then only the cofactor whose
//! modulus is odd is tracked, 2^s is divided out of it by Hensel's method, and the other follows by an exact division.

use super::{Algorithm, look, reduce};
use crate::algorithm::{Pair, word};
use crate::arith::{Int, OddDivisor};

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
    let len = a.len().max(b.len());
    if algorithm == Algorithm::Auto && b.len() == 1 {
        let (gcd, x, y) = with_word(a, b.limb(0), wanted == Wanted::Both);
        return Bezout { gcd, x, y };
    }
    if algorithm == Algorithm::Auto && a.len() == 1 {
        let (gcd, y, x) = with_word(b, a.limb(0), true);
        return Bezout { gcd, x, y };
    }

    // The operand with fewer twos stays odd when it is divided by the gcd.
    let b_stays_odd = b.trailing_zeros() <= a.trailing_zeros();
    let looks = algorithm == Algorithm::Auto && !look::is_plain(a, b);
    let tracked = [b_stays_odd || looks, !b_stays_odd || looks && wanted == Wanted::Both];
    let mut pair = Pair::new([a.clone(), b.clone()], tracked);
    if looks {
        look::follow_euclid(&mut pair);
        if pair.b().is_zero() || 4 * pair.len() <= 3 * len || pair.len() == 1 {
            return from_euclid(pair, a, b, wanted);
        }
    }

    pair.columns[usize::from(b_stays_odd)] = None;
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

/// The gcd, the cofactor of `value`, and that of `word` if it is wanted.
fn with_word<'c>(value: &Int<'c>, word: u64, is_wanted: bool) -> (Int<'c>, Int<'c>, Int<'c>) {
    let cx = value.context();
    let (quotient, remainder) =
        if is_wanted { value.divide_by_word(word) } else { (Int::zero(cx), value.remainder_by_word(word)) };
    let (gcd, x, y) = if remainder == 0 { (word, 0, 1) } else { word::xgcd_on(cx.isa, remainder, word) };
    // The cofactor is y − quotient·x, and x and y differ in sign.
    let mut cofactor = quotient;
    cofactor.multiply_add(x.unsigned_abs(), y.unsigned_abs());
    if x > 0 {
        cofactor.negate();
    }
    (Int::from_word(cx, gcd), Int::from_signed(cx, x), cofactor)
}

/// Solves what Euclid's steps left of (a, b), which is much shorter, and carries its cofactors back through them.
fn from_euclid<'c>(pair: Pair<'c>, a: &Int<'c>, b: &Int<'c>, wanted: Wanted) -> Bezout<'c> {
    let Pair { values: [first, second], columns: [x_column, y_column], .. } = pair;
    let rest = (!second.is_zero()).then(|| bezout(Algorithm::Auto, &first, &second, Wanted::Both));
    let carry_back = |column: Option<[Int<'c>; 2]>| match (column, &rest) {
        (None, _) => Int::zero(a.context()),
        (Some([u, _]), None) => u,
        (Some(column), Some(rest)) => Int::dot([&rest.x, &rest.y], &column),
    };
    let (mut x, mut y) = (carry_back(x_column), carry_back(y_column.filter(|_| wanted == Wanted::Both)));
    let gcd = rest.map_or(first, |rest| rest.gcd);
    // Exact quotients give the least cofactors. Lehmer's approximate ones very nearly always do.
    let is_plainly_least = x.is_zero() || x.bits() + gcd.bits() + 2 <= b.bits();
    if !is_plainly_least
        && with_quotient(b, &gcd, |modulus| centre(&mut x, modulus))
        && wanted == Wanted::Both
    {
        let mut multiple = gcd.clone();
        multiple.subtract_product(&x, a);
        y = multiple.exact_quotient(b);
    }
    Bezout { gcd, x, y }
}

fn with_quotient<'c, R>(multiple: &Int<'c>, divisor: &Int<'c>, work: impl FnOnce(&Int<'c>) -> R) -> R {
    if divisor.is_one() { work(multiple) } else { work(&multiple.exact_quotient(divisor)) }
}

/// Brings x into −modulus/2 < x ≤ modulus/2, and says whether that changed it.
fn centre<'c>(x: &mut Int<'c>, modulus: &Int<'c>) -> bool {
    let mut changed = x.bits() > modulus.bits();
    if changed {
        x.divide_floor(modulus);
    }
    while is_off_centre(x, modulus) {
        if x.is_negative() {
            *x += modulus;
        } else {
            *x -= modulus;
        }
        changed = true;
    }
    changed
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
