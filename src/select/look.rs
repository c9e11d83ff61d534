//! The look at the leading bits. Low-bit steps cannot see a large quotient that lies ahead, and they destroy
//! it, so `auto` follows Euclid for a short way first, and for as long after that as it pays.

use crate::algorithm::{Pair, lehmer};
use crate::arith::Int;

/// Operands of this many limbs get the full look.
const FULL_LOOK_LIMBS: usize = 32;
/// The look covers this much of Euclid's progress, or this share of the length if that is more.
const LEAST_DEPTH: usize = 128;
const SHARE: usize = 64;

/// Below this length the look's steps are kept. Above it, a pass over the whole operands costs more than they gain.
const KEPT_BITS: usize = 8192;
/// Short quotients of long operands that each get a pass of their own. Any more are gathered recursively.
const DIRECT_DIVISIONS: usize = 4;
/// So many quotients are applied sooner as word matrices than as one long one.
const FEW_QUOTIENTS: usize = 256;
/// The end of a kept look, which is not worth a matrix of its own.
const PEEK_BITS: usize = 14;
/// The most progress that a glance at short operands covers.
const GLANCE_BITS: u32 = 18;

/// Whether two operands are too short for the full look, and a glance finds nothing in them for Euclid.
#[inline]
pub fn is_plain(a: &Int, b: &Int) -> bool {
    let len = a.len().max(b.len());
    len < FULL_LOOK_LIMBS && !lehmer::sees_large_quotient(a, b, len / 2, GLANCE_BITS)
}

/// Takes Euclid's steps until a look finds no large quotient, or the cofactors dwarf the values.
/// Leaves the pair ordered.
pub fn follow_euclid(pair: &mut Pair) {
    let (mut is_worth_a_look, mut looks, mut divisions) = (true, 0, 0);
    loop {
        pair.order();
        if pair.b().is_zero() || has_zeros_to_shift(pair) || pair.is_dwarfed() {
            return;
        }
        if pair.b().is_one() {
            // The last quotient would serve only the cofactors of zero.
            pair.swap();
            return pair.values[1].set_u128(0);
        }
        if lehmer::is_lopsided(pair) {
            let (length, gap) = (pair.a().bits(), pair.a().bits() - pair.b().bits());
            if divisions < DIRECT_DIVISIONS || length < KEPT_BITS || gap >= length / SHARE {
                pair.divide();
            } else {
                lehmer::reduce_to(pair, length - depth(length, looks), &mut lehmer::Quotients::default());
                looks += 1;
            }
            (is_worth_a_look, divisions) = (true, divisions + 1);
        } else if is_worth_a_look {
            is_worth_a_look = look(pair, looks);
            looks += 1;
        } else {
            return;
        }
    }
}

/// Operands that keep paying get longer looks, and so fewer passes over their whole length.
fn depth(length: usize, earlier_looks: usize) -> usize {
    (length.div_ceil(SHARE).max(LEAST_DEPTH) + 2) << (earlier_looks / 2).min(4)
}

/// Whether Euclid's steps paid. They may also end just before a large quotient.
#[inline]
fn look(pair: &mut Pair, earlier_looks: usize) -> bool {
    let (length, bits) = (pair.a().bits(), pair.b().bits());
    // One quotient on its own costs a quarter of a matrix. A run of them would cost far more.
    if earlier_looks < 2 && lehmer::sees_large_quotient(pair.a(), pair.b(), 1, GLANCE_BITS) {
        pair.divide();
        return true;
    }
    if pair.len() < FULL_LOOK_LIMBS {
        return lehmer::sees_large_quotient(pair.a(), pair.b(), pair.len() / 2, GLANCE_BITS)
            && lehmer::steps(pair, 0, 1) > 0;
    }
    let depth = depth(length, earlier_looks);
    let mut quotients = lehmer::Quotients::default();
    if length < KEPT_BITS {
        lehmer::reduce_to(pair, bits.saturating_sub(depth - PEEK_BITS), &mut quotients);
        if pair.a().bits() > pair.b().bits() + 4 {
            // One word of a would hold too little of b for the peek.
            lehmer::reduce_to(pair, bits.saturating_sub(depth), &mut quotients);
        }
        // Random quotients take off 1.7 bits each. Far fewer of them beat the tables.
        let peek = || lehmer::sees_large_quotient(pair.a(), pair.b(), usize::MAX, PEEK_BITS as u32);
        return quotients.any_large || 6 * quotients.count < depth || peek();
    }
    if earlier_looks == 0 {
        let position = bits - 2 * depth - 128;
        let mut leading = Pair::new(pair.values.each_ref().map(|x| x.shifted_right(position)), [false; 2]);
        lehmer::reduce_to(&mut leading, depth + 128, &mut quotients);
        if !quotients.any_large && !lehmer::is_lopsided(&leading) {
            return false;
        }
        if quotients.count <= FEW_QUOTIENTS {
            return lehmer::steps(pair, bits - depth, FEW_QUOTIENTS / 16) > 0;
        }
    }
    lehmer::reduce_to(pair, bits - depth, &mut quotients);
    quotients.any_large
}

/// Whether a run of low zeros, which Euclid's steps would destroy, is worth more than they are.
#[inline]
fn has_zeros_to_shift(pair: &Pair) -> bool {
    if (pair.a().limb(0) != 0 && pair.b().limb(0) != 0) || pair.has_cofactors() {
        return false;
    }
    let [a_zeros, b_zeros] = pair.values.each_ref().map(Int::trailing_zeros);
    let (a_bits, b_bits) = (pair.a().bits(), pair.b().bits());
    // Twos in common come out whichever way is taken.
    let gain = (b_bits - a_zeros.min(b_zeros)).saturating_sub((a_bits - a_zeros).min(b_bits - b_zeros));
    // Shifting a much longer a gives up a division that might have ended the matter.
    let share = if lehmer::is_lopsided(pair) && a_zeros > b_zeros { 2 } else { 16 };
    gain >= (b_bits / share).max(64)
}
