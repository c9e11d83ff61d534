//! Linear passes over little-endian slices of limbs.

use super::parallel::Threads;
use core::cmp::Ordering;

/// `limbs` without its leading zeros.
#[inline]
pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..significant(limbs, 0)]
}

/// The length of `limbs` without the leading ones that equal `fill`.
#[inline]
pub fn significant(limbs: &[u64], fill: u64) -> usize {
    let mut len = limbs.len();
    while len > 0 && limbs[len - 1] == fill {
        len -= 1;
        while len >= 16 && limbs[len - 16..len].iter().fold(0, |any, limb| any | (limb ^ fill)) == 0 {
            len -= 16;
        }
    }
    len
}

/// Compares slices without leading zeros.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    if a.len() != b.len() {
        return a.len().cmp(&b.len());
    }
    let mut len = a.len();
    while len > 0 && a[len - 1] == b[len - 1] {
        len -= 1;
        while len >= 8
            && a[len - 8..len].iter().zip(&b[len - 8..len]).fold(0, |any, (x, y)| any | (x ^ y)) == 0
        {
            len -= 8;
        }
    }
    if len == 0 { Ordering::Equal } else { a[len - 1].cmp(&b[len - 1]) }
}

#[inline(always)]
pub fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline(always)]
pub fn wide_mul(x: u64, y: u64) -> u128 {
    u128::from(x) * u128::from(y)
}

/// The 64 bits from bit `position` on, of a number whose higher limbs all equal `fill`.
#[inline(always)]
pub fn word_at(limbs: &[u64], fill: u64, position: usize) -> u64 {
    let limb = |index: usize| limbs.get(index).copied().unwrap_or(fill);
    (join(limb(position / 64 + 1), limb(position / 64)) >> (position % 64)) as u64
}

/// x ± y ± carry, and the carry out.
#[inline(always)]
fn add_limb<const SUBTRACT: bool>(x: u64, y: u64, carry: bool) -> (u64, bool) {
    let step = if SUBTRACT { u64::overflowing_sub } else { u64::overflowing_add };
    let (partial, first) = step(x, y);
    let (sum, second) = step(partial, carry.into());
    (sum, first | second)
}

/// Adds `word` to `limbs`, or subtracts it, and returns the carry out.
#[inline]
pub fn add_word<const SUBTRACT: bool>(limbs: &mut [u64], mut word: u64) -> bool {
    for limb in limbs {
        if word == 0 {
            break;
        }
        let (sum, carry) = add_limb::<SUBTRACT>(*limb, word, false);
        (*limb, word) = (sum, carry.into());
    }
    word != 0
}

/// Adds `other`, cut to the length of `limbs`, or subtracts it, and returns the carry out.
pub fn add<const SUBTRACT: bool>(limbs: &mut [u64], other: &[u64]) -> bool {
    let (low, high) = limbs.split_at_mut(other.len().min(limbs.len()));
    let ((fours, rest), (other_fours, other_rest)) = (low.as_chunks_mut::<4>(), other[..].as_chunks::<4>());
    let other_rest = other_fours.get(fours.len()).map_or(other_rest, |four| four);
    let mut carry = false;
    // Four at a time, the compiler keeps the carry in its flag.
    for (xs, ys) in fours.iter_mut().zip(other_fours) {
        for (x, &y) in xs.iter_mut().zip(ys) {
            (*x, carry) = add_limb::<SUBTRACT>(*x, y, carry);
        }
    }
    for (x, &y) in rest.iter_mut().zip(other_rest) {
        (*x, carry) = add_limb::<SUBTRACT>(*x, y, carry);
    }
    add_word::<SUBTRACT>(high, carry.into())
}

/// [`add`], in chunks for several threads from `threshold` limbs on. A chunk's carry goes into the next afterwards.
#[inline]
pub fn add_in_chunks<const SUBTRACT: bool>(limbs: &mut [u64], other: &[u64], threshold: usize) -> bool {
    let len = other.len().min(limbs.len());
    let threads = Threads::from(len, threshold.max(2));
    if !threads.are_many() {
        return add::<SUBTRACT>(limbs, other);
    }
    let ((low, high), (other_low, other_high)) = (limbs.split_at_mut(len / 2), other.split_at(len / 2));
    let (middle, top) = threads.join(
        || add_in_chunks::<SUBTRACT>(low, other_low, threshold),
        || add_in_chunks::<SUBTRACT>(high, other_high, threshold),
    );
    add_word::<SUBTRACT>(high, middle.into()) | top
}

/// Adds `other`·`factor` over the length of the shorter slice, or subtracts it, and returns the carry out.
#[inline(always)]
pub fn add_multiple<const SUBTRACT: bool>(limbs: &mut [u64], other: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (x, &y) in limbs.iter_mut().zip(other) {
        let product = wide_mul(y, factor) + u128::from(carry);
        let (sum, overflow) = add_limb::<SUBTRACT>(*x, product as u64, false);
        (*x, carry) = (sum, (product >> 64) as u64 + u64::from(overflow));
    }
    carry
}

/// Shifts up by 1 to 63 bits.
#[inline]
pub fn shift_left(limbs: &mut [u64], bits: u32) {
    for i in (1..limbs.len()).rev() {
        limbs[i] = limbs[i] << bits | limbs[i - 1] >> (64 - bits);
    }
    if let Some(lowest) = limbs.first_mut() {
        *lowest <<= bits;
    }
}

/// Shifts down by 1 to 63 bits, with the low bits of `fill` coming in.
#[inline]
pub fn shift_right(limbs: &mut [u64], bits: u32, fill: u64) {
    for i in 1..limbs.len() {
        limbs[i - 1] = limbs[i - 1] >> bits | limbs[i] << (64 - bits);
    }
    if let Some(highest) = limbs.last_mut() {
        *highest = *highest >> bits | fill << (64 - bits);
    }
}
