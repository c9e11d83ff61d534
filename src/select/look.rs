//! The look at the leading bits. Low-bit steps cannot see a large quotient that lies ahead, and they destroy
//! it, so `auto` follows Euclid for a short way first, and for as long after that as it pays.

use crate::algorithm::{Pair, lehmer};

/// Operands from this length get the full look.
const FULL_LOOK_BITS: usize = 2048;
/// The look covers this much of Euclid's progress, or this share of the length if that is more.
const LEAST_DEPTH: usize = 128;
const SHARE: usize = 64;

/// Takes Euclid's steps until a look finds no large quotient, and leaves the pair ordered.
pub fn follow_euclid(pair: &mut Pair) {
    let (mut is_worth_a_look, mut finds) = (true, 0);
    loop {
        pair.order();
        if pair.b().is_zero() || has_zeros_to_shift(pair) || is_dwarfed(pair) {
            return;
        }
        if lehmer::is_lopsided(pair) {
            pair.divide();
            is_worth_a_look = true;
        } else if is_worth_a_look {
            is_worth_a_look = look(pair, finds);
            finds += 1;
        } else {
            return;
        }
    }
}

/// Whether Euclid's steps paid. They may also end just before a large quotient.
#[inline]
fn look(pair: &mut Pair, earlier_looks: u32) -> bool {
    let bits = pair.b().bits();
    if pair.a().bits() < FULL_LOOK_BITS {
        let pays = lehmer::sees_large_quotient(pair, bits / 128);
        if pays {
            lehmer::step(pair, 0);
        }
        return pays;
    }
    if pair.a().word_at(bits - 64) == pair.b().word_at(bits - 64) && pair.a().bits() == bits {
        pair.subtract();
        return true;
    }
    // Operands that keep paying get longer looks, and so fewer passes over their whole length.
    let depth = (bits / SHARE).max(LEAST_DEPTH) << (earlier_looks / 2).min(4);
    let mut quotients = lehmer::Quotients::default();
    lehmer::reduce_to(pair, bits.saturating_sub(depth + 2), &mut quotients);
    // Random quotients take off 1.7 bits each. On short operands, far fewer of them beat the tables.
    quotients.any_large || (6 * quotients.count < depth && bits < 4 * FULL_LOOK_BITS)
}

/// Whether a run of low zeros, which Euclid's steps would destroy, is worth more than they are.
#[inline]
fn has_zeros_to_shift(pair: &Pair) -> bool {
    if pair.a().limb(0) != 0 && pair.b().limb(0) != 0 || pair.has_cofactors() {
        return false;
    }
    let ([a_zeros, b_zeros], b_bits) = (pair.values.each_ref().map(|x| x.trailing_zeros()), pair.b().bits());
    let shortest = (pair.a().bits() - a_zeros).min(b_bits - b_zeros);
    let gain = b_bits - a_zeros.min(b_zeros) - shortest.min(b_bits - a_zeros.min(b_zeros));
    gain >= if lehmer::is_lopsided(pair) && a_zeros > b_zeros { b_bits / 2 } else { b_bits / 16 }.max(64)
}

/// Whether the cofactors are so much longer than the values that the rest is best done without them.
#[inline]
pub fn is_dwarfed(pair: &Pair) -> bool {
    let len = pair.cofactor_len();
    len > 4 * pair.len() && len >= pair.a().context().thresholds.detach_cofactors
}
