//! What threads gain, and what more of them could: `cargo bench --bench threads`.

#[path = "../tests/support/mod.rs"]
mod support;

use big_gcd::internals::{self, Thresholds, meter};
use big_gcd::{Engine, Isa};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::{hint::black_box, time::Instant};

/// The best time of the first over the best of the second, in alternating rounds.
fn ratio(first: &dyn Fn(), second: &dyn Fn()) -> f64 {
    let (start, mut best, mut rounds) = (Instant::now(), [f64::MAX; 2], 0);
    while rounds < 8 || start.elapsed().as_secs() < 4 {
        for (best, work) in best.iter_mut().zip([first, second]) {
            let start = Instant::now();
            work();
            *best = best.min(start.elapsed().as_secs_f64());
        }
        rounds += 1;
    }
    best[0] / best[1]
}

/// The serial share, and the speed-up that it and the sizes of the shared pieces allow, in the quickest of a few runs.
fn allowed(threads: usize, call: &dyn Fn()) -> (f64, f64) {
    let readings = (0..5).map(|_| meter::measure(threads, &mut || call()));
    let best = readings.min_by(|x, y| x.total.total_cmp(&y.total)).expect("some readings");
    (best.serial / best.total, best.total / best.ideal)
}

fn main() {
    let (mut e, threads) = (support::Entropy::seeded(1), rayon::current_num_threads());
    let single = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    println!("call  bits  {threads} threads over 1  serial share  allowed on 8  on 64");
    for power in [16, 18, 20, 22, 24] {
        let (a, b) = (e.random(1 << power), e.random(1 << power));
        let calls: [(&str, &(dyn Fn() + Sync)); 2] = [
            ("gcd", &|| drop(black_box(big_gcd::gcd(&a, &b)))),
            ("xgcd", &|| drop(black_box(big_gcd::xgcd(&a, &b)))),
        ];
        for (name, call) in calls {
            let gain = ratio(&|| single.install(call), call);
            let ((serial, on_8), (_, on_64)) = (allowed(8, call), allowed(64, call));
            println!("{name:<6}2^{power}{gain:>18.2}{:>13.0}%{on_8:>14.1}{on_64:>7.1}", 100.0 * serial);
        }
    }

    let isa = Isa::supported().next().expect("the best");
    let alone = Thresholds {
        parallel_transform: usize::MAX,
        parallel_chunks: usize::MAX,
        ..internals::thresholds(isa)
    };
    for power in [20, 22] {
        let pairs: Vec<(BigUint, BigUint)> =
            (0..12).map(|_| (e.random(1 << power), e.random(1 << power))).collect();
        let run = |engine: &(dyn Fn() -> Engine + Sync)| {
            pairs.par_iter().for_each(|(a, b)| drop(black_box(engine().gcd(a, b))))
        };
        let time = ratio(&|| run(&Engine::new), &|| run(&|| internals::engine(isa, alone)));
        println!("twelve gcds of 2^{power} bits in par_iter take {time:.2} times as long as with no sharing");
    }
}
