//! Brent and Kung's plus-minus algorithm, one step at a time, as Chor and Goldreich give it in sections 2 and 5.
//! It is the reference for the tables, and far slower.

use super::Pair;
use crate::arith::Int;

/// How much a run took.
#[derive(Default)]
pub struct Counts {
    /// Passes of the paper's outer loop: at most 2n for operands of up to 2^n.
    pub iterations: usize,
    /// Its transformations I, III and IV.
    pub halvings: usize,
}

/// Takes a fresh pair that is not both even to (gcd, 0). A cofactor is halved along with its value, modulo the
/// other operand, which must then be odd.
pub fn finish(pair: &mut Pair) -> Counts {
    if pair.column.as_ref().is_some_and(|[of_a, _]| of_a.is_one()) || !pair.a().is_odd() {
        pair.swap();
    }
    let modulus = pair.a().clone();
    let (mut delta, mut counts) = (0isize, Counts::default());
    while !pair.b().is_zero() {
        while !pair.b().is_odd() {
            halve(pair, &modulus, &mut counts);
            delta += 1;
        }
        if delta > 0 {
            pair.swap();
            delta = -delta;
        }
        let adds = pair.a().limb(0).wrapping_add(pair.b().limb(0)) & 3 == 0;
        for [a, b] in pair.column.iter_mut().chain([&mut pair.values]) {
            if !adds {
                b.negate();
            }
            *b += a;
        }
        halve(pair, &modulus, &mut counts);
        counts.iterations += 1;
    }
    pair.make_positive();
    counts
}

fn halve<'c>(pair: &mut Pair<'c>, modulus: &Int<'c>, counts: &mut Counts) {
    pair.values[1] >>= 1;
    if let Some([_, cofactor]) = &mut pair.column {
        if cofactor.is_odd() {
            *cofactor += modulus;
        }
        *cofactor >>= 1;
    }
    counts.halvings += 1;
}
