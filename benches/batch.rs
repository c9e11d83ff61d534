//! How batch GCD scales with threads and with keys, and its peak heap: `cargo bench --bench batch`.

#[path = "../tests/support/counting.rs"]
mod counting;
#[path = "../tests/support/mod.rs"]
mod support;

use num_bigint::BigUint;
use std::{hint::black_box, time::Instant};

const BITS: usize = 2048;

fn main() {
    let mut e = support::Entropy::seeded(1);
    let keys: Vec<_> = (0..200_000).map(|_| e.random(BITS) | BigUint::ONE).collect();
    let single = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let seconds = |count: usize| {
        let start = Instant::now();
        black_box(big_gcd::batch_gcd(&keys[..count]));
        start.elapsed().as_secs_f64()
    };

    let (mut alone, mut shared, mut few) = (f64::MAX, f64::MAX, f64::MAX);
    for _ in 0..5 {
        (alone, shared) = (alone.min(single.install(|| seconds(16_384))), shared.min(seconds(16_384)));
        few = few.min(single.install(|| seconds(20_000)));
    }
    let threads = rayon::current_num_threads();
    println!(
        "16384 keys of {BITS} bits: {alone:.2} s, and {:.2} times as fast on {threads} threads",
        alone / shared
    );

    let mut many = 0.0;
    for count in [20_000, 200_000] {
        let usage = single.install(|| counting::measure(|| many = seconds(count)));
        println!(
            "{count} keys: a peak heap of {:.1} times the input",
            usage.peak as f64 / (count * BITS / 8) as f64
        );
    }
    println!("200000 keys: {many:.1} s, or {:.1} times as long as 20000", many / few);
}
