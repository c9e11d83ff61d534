//! Batch GCD and the product of many values.

use crate::support::{check, engines, operands};
use crate::{entropy, pool, scaled};
use big_gcd::{Algorithm, Engine, batch_gcd, batch_gcd_against, product};
use num_bigint::{BigInt, BigUint};

#[test]
fn every_short_list_of_small_values() {
    let (values, mut engine) = ([0, 1, -1, 2, -6, 15].map(BigInt::from), Engine::new());
    for len in 0..5 {
        for code in 0..values.len().pow(len) {
            let list: Vec<_> =
                (0..len).map(|place| values[code / values.len().pow(place) % values.len()].clone()).collect();
            (0..=list.len()).for_each(|cut| check::batch(&mut engine, &list[..cut], &list[cut..]));
        }
    }
}

/// Shrunken thresholds cut these into chunks.
#[test]
fn lists_of_any_mix_of_lengths() {
    let (mut e, mut engines) = (entropy("batches"), engines::all(&[Algorithm::Auto]));
    for (most_count, most_bits, repeats) in [(12, 70, 100), (60, 300, 20), (8, 9000, 6), (250, 1024, 2)] {
        for _ in 0..scaled(repeats) {
            let [values, others] = [(); 2].map(|()| operands::batch(&mut e, most_count, most_bits));
            engines
                .iter_mut()
                .take(if most_count > 100 { 2 } else { 9 })
                .for_each(|engine| check::batch(engine, &values, &others));
            check::batch(
                &mut engines::any(&mut e),
                &values[..values.len().min(6)],
                &others[..others.len().min(3)],
            );
        }
    }
}

/// Powers of different primes are coprime, so the answers are known. There are several groups, and one value is longer than any.
#[test]
fn planted_factors_among_many_keys_on_any_pool() {
    let primes = (3u32..).filter(|n| (2..).take_while(|d| d * d <= *n).all(|d| n % d != 0));
    let count = scaled(1500).clamp(300, 5000);
    let mut factors = primes.map(|prime| BigUint::from(prime).pow(512 / prime.ilog2()));
    let mut next = || factors.next().unwrap();
    let (p, q, r, long) = (next(), next(), next(), next().pow(400));
    let (mut keys, mut expected): (Vec<_>, Vec<_>) =
        (0..count).map(|_| (next() * next(), BigUint::ONE)).unzip();
    for (index, key, gcd) in [
        (3, &p * next(), &p),
        (77, &q * &long, &q),
        (count - 1, &p * &q, &(&p * &q)),
        (5, r.clone(), &r),
        (250, r.clone(), &r),
    ] {
        (keys[index], expected[index]) = (key, gcd.clone());
    }
    for threads in [1, 3, 16] {
        pool(threads).install(|| {
            assert!(batch_gcd(&keys) == expected);
            assert!(batch_gcd_against(&keys[..100], &keys[100..]) == expected[..100]);
            assert!(batch_gcd_against(&keys[count - 1..], &keys[..count - 1]) == expected[count - 1..]);
            assert!(product(&keys[..300]) == keys[..300].iter().product());
        });
    }
}

#[test]
fn num_bigint_04_gets_the_same() {
    let values = [6u8, 35, 10].map(num_bigint_04::BigUint::from);
    assert_eq!((batch_gcd(&values), product(&values)), ([2u8, 5, 10].map(Into::into).into(), 2100u32.into()));
}
