//! Which calls are left to GMP: those beyond the crate's limit, and those with a word that is too short to repay the
//! engine's fixed cost. The bounds are where `benches/run` crosses 1 without them, on Zen 5 with Debian's GMP 6.2.

use big_gcd::MAX_BITS;

/// The crate's limit.
pub const MOST_LIMBS: usize = (MAX_BITS / u64::BITS as u64) as usize;

/// From `LONG` limbs on, the quotient that GMP computes costs it more than it gains.
#[inline(always)]
pub fn is_gmps_cofactor(u: &[u64], v: &[u64]) -> bool {
    const WORD_BITS: u32 = 40;
    const LONG: usize = 48;
    match (u, v) {
        ([first], [second]) => first.min(second) >> WORD_BITS == 0,
        (_, [_]) => u.len() < LONG,
        _ => false,
    }
}

#[inline(always)]
pub fn is_gmps_symbol(a: &[u64], n: &[u64]) -> bool {
    is_short_beside(a, n.len()) || is_short_beside(n, a.len())
}

/// GMP divides up to `LONG` limbs by a word more quickly, so each limb takes more bits of the word to make up for.
#[inline(always)]
fn is_short_beside(value: &[u64], limbs: usize) -> bool {
    const WORD_BITS: usize = 20;
    const BITS_PER_LIMB: usize = 3;
    const LONG: usize = 1024;
    let is_short = |bits: u32| limbs < LONG && (bits as usize) < WORD_BITS + BITS_PER_LIMB * limbs;
    match *value {
        [] => true,
        [word] => word >> WORD_BITS == 0 || is_short(word.ilog2()),
        // Its odd part may be a word.
        [low, high] => is_short(u64::BITS) && high.unbounded_shr(low.trailing_zeros()) == 0,
        _ => false,
    }
}
