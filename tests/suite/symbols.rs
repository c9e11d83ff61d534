//! The Jacobi symbol. A wrong sign shows nowhere else.

use crate::support::euclid::{check_symbol, symbol};
use crate::support::{engines, operands};
use crate::{entropy, scaled};
use big_gcd::{Algorithm, jacobi};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

/// Kronecker's symbol from its definition: a product over the prime factors, with squares found by search.
fn by_definition(a: i32, mut n: i32) -> i8 {
    if n == 0 {
        return (a.abs() == 1).into();
    }
    let mut product = if n < 0 && a < 0 { -1 } else { 1 };
    for prime in 2..=n.abs() {
        while n % prime == 0 {
            let modulus = if prime == 2 { 8 } else { prime };
            let is_square =
                (1..modulus).any(|x| (x * x - a) % modulus == 0 || prime == 2 && (x * x + a) % 8 == 0);
            product *= if a % prime == 0 { 0 } else { 2 * i8::from(is_square) - 1 };
            n /= prime;
        }
    }
    product
}

#[test]
fn every_small_pair() {
    let (mut engines, most) =
        (engines::all(&[Algorithm::Auto, Algorithm::Euclid]), scaled(70).clamp(12, 200) as i32);
    for (a, n) in (-most..=most).flat_map(|a| (-most..=most).map(move |n| (a, n))) {
        assert_eq!(symbol(&a.into(), &n.into()), by_definition(a, n), "{a} {n}");
        check_symbol(&mut engines, &a.into(), &n.into());
        assert_eq!(jacobi(&num_bigint_04::BigInt::from(a), &n.into()), by_definition(a, n));
    }
}

#[test]
fn eulers_criterion_for_mersenne_primes() {
    let (mut e, mut engines) = (entropy("euler"), engines::all(engines::FAST));
    for exponent in [61, 127, 521, 1279, 2203] {
        let prime = (BigUint::ONE << exponent) - 1u8;
        for _ in 0..scaled(12_000 / exponent) {
            let a = e.number(exponent);
            let power = a.modpow(&(&prime >> 1), &prime);
            let expected = if power.bits() > 1 { -1 } else { power.bits() as i8 };
            engines
                .iter_mut()
                .for_each(|engine| assert_eq!(engine.jacobi(&a, &prime), expected, "{engine:?} on {a:#x}"));
        }
    }
}

#[test]
fn every_shape() {
    let (mut e, mut engines) = (entropy("symbols"), engines::all(engines::FAST));
    for (_, generator) in operands::GENERATORS {
        for most in [200, 1200, 3000, 9000] {
            for _ in 0..scaled(40_000 / most) {
                let bits = e.length(most);
                let (a, n) = generator(&mut e, bits);
                // Most pairs would give 0, which hides a sign.
                let gcd = big_gcd::gcd(&a, &n).max(BigUint::ONE);
                let pair = if e.below(4) == 0 { (a, n) } else { (a / &gcd, n / gcd) };
                let (a, n) = operands::with_signs(&mut e, pair);
                check_symbol(&mut engines, &a, &n);
            }
        }
    }
}

#[test]
fn any_thresholds() {
    let mut e = entropy("symbol thresholds");
    for _ in 0..scaled(500) {
        let bits = e.length(8000);
        check_symbol(
            &mut [engines::any(&mut e)],
            &e.number(bits).into(),
            &(e.random(bits) | BigUint::ONE).into(),
        );
    }
}

/// Their leading words tie, which misleads any guess at a sign.
#[test]
fn an_odd_number_less_each_power_of_two() {
    let (mut e, mut engines) = (entropy("powers"), engines::all(engines::FAST));
    for bits in [190, 700, 2300] {
        let n = BigInt::from(e.random(bits) | BigUint::ONE);
        for power in (0..bits).step_by(bits.div_ceil(scaled(200))) {
            check_symbol(&mut engines, &(&n - (BigInt::ONE << power)), &n);
        }
    }
}

/// The factors are short enough for the reference, and their products go through the recursion.
#[test]
fn it_is_multiplicative_on_long_operands() {
    let (mut e, mut engines) = (entropy("products"), engines::all(engines::FAST));
    engines.retain(|engine| !format!("{engine:?}").contains("model"));
    for count in [12, 12, 25, 40, scaled(120).min(120)] {
        // Each factor on top is a square but for one, so that few symbols need the reference.
        let factors: Vec<BigInt> = (0..count).map(|_| (e.random(1500) | BigUint::ONE).into()).collect();
        let (n, mut a, mut root) = (
            factors.iter().product::<BigInt>(),
            BigInt::from(e.random(1000)),
            BigInt::from(e.random(750 * count)),
        );
        for value in [&mut a, &mut root] {
            while big_gcd::gcd(value, &n) != BigInt::ONE {
                value.inc();
            }
        }
        let (expected, long) =
            (factors.iter().map(|factor| symbol(&a, factor)).product::<i8>(), &a * &root * &root);
        engines
            .iter_mut()
            .for_each(|engine| assert_eq!(engine.jacobi(&long, &n), expected, "{engine:?}, {count} factors"));
        assert_eq!(jacobi(&(long * &factors[0]), &n), 0);
    }
}
