//! The papers' experiments, on large samples: `cargo run --release --example study`.

#[path = "../tests/support/entropy.rs"]
#[allow(dead_code, reason = "only random numbers are needed")]
mod entropy;

use big_gcd::{Engine, internals};
use entropy::Entropy;
use num_bigint::{BigInt, BigUint};

fn main() {
    ile_table_2();
    phases();
    delta_rounds();
}

/// The mean of R/v over odd pairs of 30 to 32 bits, with m = 3 for ILE and k = 64 for Sorenson.
fn ile_table_2() {
    let (mut e, mut engine, mut sums, mut samples) = (Entropy::seeded(1), Engine::new(), [0.0; 3], 0);
    while samples < 1_000_000 {
        let [x, y] = [(); 2].map(|()| (e.word() >> 32).max(1) | 1);
        let (u, v) = (x.max(y), x.min(y));
        let rows = internals::ile_rows(&mut engine, &[u], &[v], 3).filter(|_| v >= 1 << 29);
        let Some([by_euclid, by_search]) = rows else { continue };
        let ratio = |[a, b]: [i64; 2]| (a * u as i64 + b * v as i64).abs() as f64 / v as f64;
        let ratios = [ratio(by_euclid), ratio(by_search), ratio(internals::k_ary_row(u, v, 6)) / 64.0];
        sums.iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio);
        samples += 1;
    }
    println!("Mean R/v over {samples} pairs");
    for (name, sum) in ["ILE, Figure 1", "ILE, Figure 2", "Sorenson"].into_iter().zip(sums) {
        println!("  {name:<16}{:.4}", sum / f64::from(samples));
    }
}

/// Halvings until b is zero, with δ starting at ½ and counting every one.
fn halvings_by_table_rule(a: BigUint, b: BigUint) -> usize {
    let (mut values, mut delta, mut count) = ([BigInt::from(a), b.into()], 1, 0);
    while values[1] != BigInt::ZERO {
        let [a, b] = values.each_ref().map(|value| i64::from(value.bit(0)) + 2 * i64::from(value.bit(1)));
        let step = internals::plus_minus_step(delta, a, b);
        values = step.matrix.map(|[p, q]| (p * &values[0] + q * &values[1]) >> 1);
        (delta, count) = (step.delta, count + 1);
    }
    count
}

/// A phase is k halvings.
fn phases() {
    const BITS: usize = 1024;
    const SAMPLES: usize = 2000;
    let (mut e, mut engine) = (Entropy::seeded(2), Engine::new());
    let mut sample = |_| {
        let (a, b) = (e.random(BITS) | BigUint::ONE, e.random(BITS));
        let published = internals::plus_minus_counts(&mut engine, &a.to_u64_digits(), &b.to_u64_digits());
        [published.halvings, halvings_by_table_rule(a, b)]
    };
    let halvings: Vec<_> = (0..SAMPLES).map(&mut sample).collect();
    println!(
        "Mean phases over {SAMPLES} pairs of {BITS} bits\n  {:>2}{:>8}{:>16}{:>14}",
        "k", "2n/k", "paper's rule", "table's rule"
    );
    for k in [1, 2, 4, 8, 16] {
        let mean = |rule: usize| {
            halvings.iter().map(|counts| counts[rule].div_ceil(k)).sum::<usize>() as f64 / SAMPLES as f64
        };
        println!("  {k:>2}{:>8}{:>16.1}{:>14.1}", 2 * BITS / k, mean(0), mean(1));
    }
}

fn delta_rounds() {
    let (mut e, mut engine) = (Entropy::seeded(3), Engine::new());
    println!(
        "Mean rounds of Δ-GCD over 100 lists of n values of n bits\n  {:>4}{:>10}{:>8}",
        "n", "n/log2 n", "rounds"
    );
    for n in [64usize, 256, 1024] {
        let mut rounds =
            |_| internals::delta_rounds(&mut engine, (0..n).map(|_| e.random(n).to_u64_digits()).collect());
        let mean = (0..100).map(&mut rounds).sum::<usize>() as f64 / 100.0;
        println!("  {n:>4}{:>10.1}{mean:>8.1}", n as f64 / f64::from(n.ilog2()));
    }
}
