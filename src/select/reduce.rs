//! The loop that takes a pair down to (gcd, 0), choosing each step afresh.

use super::{Algorithm, look};
use crate::algorithm::chor_goldreich::{self, Until};
use crate::algorithm::table::{PlusMinus, ReducedBases};
use crate::algorithm::{Pair, binary, half_gcd, lehmer, plus_minus, reduced_basis, study, word};

/// Leaves the gcd in a, and zero in b. Only the gcd's cofactors still mean anything.
pub fn finish(algorithm: Algorithm, pair: &mut Pair) {
    let (thresholds, mut twos) = (&pair.a().context().thresholds, 0);
    while !pair.a().is_zero() && !pair.b().is_zero() {
        match algorithm {
            Algorithm::Euclid => pair.divide(),
            Algorithm::Lehmer => lehmer_step(pair),
            Algorithm::Ile | Algorithm::KAry | Algorithm::Kmr if pair.has_cofactors() => lehmer_step(pair),
            Algorithm::Auto | Algorithm::Binary if pair.len() <= 2 && !pair.has_cofactors() => by_words(pair),
            _ if pair.is_dwarfed() && pair.cofactor_len() >= thresholds.detach_cofactors => {
                finish_apart(algorithm, pair)
            }
            _ => {
                twos += remove_common_twos(pair);
                match algorithm {
                    Algorithm::PlusMinus => _ = plus_minus::finish(pair),
                    Algorithm::Ile => study::ile::finish(pair),
                    Algorithm::KAry => study::k_ary::finish(pair),
                    Algorithm::Kmr => study::kmr::finish(pair),
                    _ => low_bit_step(algorithm, pair),
                }
            }
        }
    }
    if pair.a().is_zero() {
        pair.swap();
    }
    pair.values[0] <<= twos;
}

fn lehmer_step(pair: &mut Pair) {
    pair.order();
    if lehmer::is_lopsided(pair) {
        pair.divide();
    } else {
        lehmer::steps(pair, 0, 2 * pair.len());
    }
}

#[inline]
fn by_words(pair: &mut Pair) {
    let [a, b] = &mut pair.values;
    a.set_u128(word::gcd_wide(a.low_u128(), b.low_u128()));
    b.set_u128(0);
}

/// Finishes the values with a matrix of their own, which then meets the long cofactors only once.
fn finish_apart(algorithm: Algorithm, pair: &mut Pair) {
    let mut apart = Pair::new(pair.values.clone(), [true; 2]);
    if algorithm == Algorithm::Auto {
        look::follow_euclid(&mut apart);
    }
    finish(algorithm, &mut apart);
    pair.finish_as(apart);
}

#[inline]
fn remove_common_twos(pair: &mut Pair) -> usize {
    if (pair.a().limb(0) | pair.b().limb(0)) & 1 == 1 {
        return 0;
    }
    let twos = pair.a().trailing_zeros().min(pair.b().trailing_zeros());
    pair.values.iter_mut().for_each(|value| *value >>= twos);
    twos
}

/// A step on values that are not zero and not both even.
#[inline]
fn low_bit_step(algorithm: Algorithm, pair: &mut Pair) {
    if !pair.a().is_odd() {
        pair.swap();
    }
    if pair.b().limb(0) as u32 == 0 {
        pair.make_odd(1);
    }
    // A division and a new look must gain a share of the length, or a run of them would take quadratic time.
    if pair.a().len().abs_diff(pair.b().len()) > (pair.len() / 16).max(1) {
        pair.order();
        pair.divide();
        if algorithm == Algorithm::Auto {
            look::follow_euclid(pair);
        }
        return;
    }
    match algorithm {
        Algorithm::Binary => binary::step(pair),
        Algorithm::HalfGcd if pair.len() >= pair.a().context().thresholds.half_gcd_leaf => {
            half_gcd::step(pair)
        }
        Algorithm::Auto => fastest_step(pair),
        _ => _ = chor_goldreich::reduce(pair, PlusMinus::START, Until::Limbs(0)),
    }
}

/// Each method runs until the next is faster. With cofactors the work for each step does not shrink.
#[inline]
fn fastest_step(pair: &mut Pair) {
    let thresholds = &pair.a().context().thresholds;
    let (len, work) = (pair.len(), pair.len() + pair.cofactor_len());
    let down_to = |limbs: usize| match pair.has_cofactors() {
        true if work * 2 / 3 >= thresholds.detach_cofactors => work * 3 / 10,
        true => 0,
        false => limbs,
    };
    if work >= thresholds.half_gcd && len >= thresholds.half_gcd_leaf {
        half_gcd::step(pair);
    } else if work >= thresholds.redundant_digits {
        let until = Until::Limbs(down_to(thresholds.redundant_digits / 2));
        chor_goldreich::reduce(pair, ReducedBases, until);
    } else {
        reduced_basis::reduce(pair);
    }
}
