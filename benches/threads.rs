//! What threads gain, and what more of them could: `cargo bench --bench threads`.

#[path = "../tests/support/mod.rs"]
mod support;

use big_gcd::internals::{self, meter};
use big_gcd::{Engine, Isa};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Seconds of this process on all cores, where the system tells.
fn processor_time() -> f64 {
    #[cfg(unix)]
    #[allow(unsafe_code, reason = "the standard library has no such clock")]
    // SAFETY: all zeros are a time, and the call writes only that.
    unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    }
    #[cfg(not(unix))]
    f64::NAN
}

/// For each, in alternating rounds: its best time, and how many cores it kept busy.
fn times(calls: [&dyn Fn(); 2]) -> [(f64, f64); 2] {
    /// The system counts a running thread's time only at its ticks, so calls are repeated for some of those.
    const ROUND: Duration = Duration::from_millis(100);
    let (start, mut best, mut sums, mut rounds) = (Instant::now(), [f64::MAX; 2], [[0.0; 2]; 2], 0);
    while rounds < 8 || start.elapsed().as_secs() < 4 {
        for ((best, [wall, processor]), call) in best.iter_mut().zip(&mut sums).zip(calls) {
            let (round, before) = (Instant::now(), processor_time());
            while round.elapsed() < ROUND {
                let start = Instant::now();
                call();
                *best = best.min(start.elapsed().as_secs_f64());
            }
            *wall += round.elapsed().as_secs_f64();
            *processor += processor_time() - before;
        }
        rounds += 1;
    }
    [0, 1].map(|side| (best[side], sums[side][1] / sums[side][0]))
}

/// The critical path and all the work of a call with helpers, in the quickest of a few runs.
fn path_and_work(call: &dyn Fn()) -> meter::Reading {
    let readings = (0..5).map(|_| meter::measure(&mut || call()));
    readings.min_by(|x, y| x.path.total_cmp(&y.path)).expect("some readings")
}

fn main() {
    let (mut e, threads) = (support::Entropy::seeded(1), rayon::current_num_threads());
    let single = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    println!(
        "call          bits  {threads} threads over 1  processor over wall time  critical path  allowed on 8  on 64"
    );
    for power in [16, 18, 20, 22, 24] {
        let (a, b) = (e.random(1 << power), e.random(1 << power) | BigUint::ONE);
        let half = BigUint::ONE << (1 << (power - 1));
        let calls: [(&str, &(dyn Fn() + Sync)); 5] = [
            ("gcd", &|| drop(black_box(big_gcd::gcd(&a, &b)))),
            ("xgcd", &|| drop(black_box(big_gcd::xgcd(&a, &b)))),
            ("modinv", &|| drop(black_box(big_gcd::modinv(&a, &b)))),
            ("jacobi", &|| _ = black_box(big_gcd::jacobi(&a, &b))),
            ("xgcd_partial", &|| drop(black_box(big_gcd::xgcd_partial(&a, &b, &half)))),
        ];
        for (name, call) in calls {
            let [(one, _), (many, cores)] = times([&|| single.install(call), call]);
            let meter::Reading { path, work } = path_and_work(call);
            let [on_8, on_64] = [8.0, 64.0].map(|cores| one / path.max(work / cores));
            let (gain, share) = (one / many, 100.0 * path / one);
            println!("{name:<14}2^{power}{gain:>18.2}{cores:>26.2}{share:>14.0}%{on_8:>14.1}{on_64:>7.1}");
        }
    }

    let isa = Isa::supported().next().expect("the best");
    let alone = internals::thresholds(isa).alone();
    for power in [20, 22] {
        let pairs: Vec<(BigUint, BigUint)> =
            (0..12).map(|_| (e.random(1 << power), e.random(1 << power))).collect();
        let run = |engine: &(dyn Fn() -> Engine + Sync)| {
            pairs.par_iter().for_each(|(a, b)| drop(black_box(engine().gcd(a, b))))
        };
        let [(shared, _), (unshared, _)] =
            times([&|| run(&Engine::new), &|| run(&|| internals::engine(isa, alone))]);
        let time = shared / unshared;
        println!("twelve gcds of 2^{power} bits in par_iter take {time:.2} times as long as with no sharing");
    }
}
