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

/// A call's best time, and the wall and processor time of all its runs.
#[derive(Clone, Copy)]
struct Times {
    best: f64,
    wall: f64,
    processor: f64,
}

impl Times {
    const NONE: Self = Self { best: f64::MAX, wall: 0.0, processor: 0.0 };

    fn add_round(&mut self, call: &(dyn Fn() + Sync)) {
        let (round, before) = (Instant::now(), processor_time());
        while round.elapsed() < ROUND {
            let start = Instant::now();
            call();
            self.best = self.best.min(start.elapsed().as_secs_f64());
        }
        self.wall += round.elapsed().as_secs_f64();
        self.processor += processor_time() - before;
    }
}

/// The system counts a running thread's time only at its ticks, so calls are repeated for some of those.
const ROUND: Duration = Duration::from_millis(100);

/// The sides of a comparison take turns, since the machine's speed drifts.
fn in_turns(mut round: impl FnMut()) {
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < 6 || start.elapsed().as_secs() < 4 {
        round();
        rounds += 1;
    }
}

/// Keeps the shortest critical path of a call with helpers, and all the work that went with it.
fn add_readings(best: &mut meter::Reading, call: &dyn Fn()) {
    let round = Instant::now();
    while round.elapsed() < ROUND {
        let reading = meter::measure(&mut || call());
        if reading.path < best.path {
            *best = reading;
        }
    }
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
            let ([mut one, mut many], mut best) =
                ([Times::NONE; 2], meter::Reading { path: f64::MAX, work: 0.0 });
            in_turns(|| {
                single.install(|| one.add_round(call));
                many.add_round(call);
                add_readings(&mut best, call);
            });
            let (meter::Reading { path, work }, cores) = (best, many.processor / many.wall);
            let (one, many) = (one.best, many.best);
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
        let [mut shared, mut unshared] = [Times::NONE; 2];
        in_turns(|| {
            shared.add_round(&|| run(&Engine::new));
            unshared.add_round(&|| run(&|| internals::engine(isa, alone)));
        });
        let time = shared.best / unshared.best;
        println!("twelve gcds of 2^{power} bits in par_iter take {time:.2} times as long as with no sharing");
    }
}
