//! Times big-gcd beside GMP, malachite, dashu and num-bigint, on one thread.
//!
//! Usage: `[--chart FILE] [FROM TO]`, for operands of 2^FROM to 2^TO bits.

mod chart;
mod libraries;

#[path = "../../tests/support/entropy.rs"]
#[allow(dead_code, reason = "only random numbers are needed")]
mod entropy;

use libraries::{Call, LIBRARIES};
use num_bigint::BigUint;
use std::{env, ffi::CStr, fs, time::Instant};

/// A library is left out of all larger sizes once a round takes it this long.
const PATIENCE_SECONDS: f64 = 1.5;

/// Seconds a call for each of [`LIBRARIES`] that was timed, at 2^`power` bits.
pub struct Row {
    pub power: u32,
    pub seconds: Vec<Option<f64>>,
}

impl Row {
    /// GMP's time over this library's.
    pub fn speed(&self, library: usize) -> Option<f64> {
        Some(self.seconds[libraries::GMP]? / self.seconds[library]?)
    }
}

/// Each library's best of several alternating rounds, over many distinct pairs.
fn measure(call: Call, power: u32, is_in: &mut [bool]) -> Row {
    let (mut e, bits) = (entropy::Entropy::seeded(power.into()), 1 << power);
    let random = std::iter::repeat_with(|| (e.random(bits), e.random(bits)));
    let pairs: Vec<_> = random
        .filter(|(a, b)| call != Call::Inverse || big_gcd::gcd(a, b) == BigUint::ONE)
        .take(((1 << 18) / bits).max(1))
        .collect();
    let prepare =
        |(library, &is_in): (&libraries::Library, &bool)| is_in.then(|| (library.prepare)(call, &pairs));
    let mut runs: Vec<_> = LIBRARIES.iter().zip(&*is_in).map(prepare).collect();
    let (start, mut best, mut rounds) = (Instant::now(), vec![f64::INFINITY; runs.len()], 0);
    while rounds < 3 || start.elapsed().as_secs_f64() < 1.0 {
        for (index, run) in runs.iter_mut().enumerate() {
            let Some(run) = run.as_mut().filter(|_| is_in[index]) else { continue };
            let start = Instant::now();
            run();
            best[index] = best[index].min(start.elapsed().as_secs_f64());
            is_in[index] = index <= libraries::GMP || best[index] < PATIENCE_SECONDS;
        }
        rounds += 1;
    }
    Row {
        power,
        seconds: best.into_iter().map(|best| best.is_finite().then_some(best / pairs.len() as f64)).collect(),
    }
}

fn setting() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = info.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let isa = big_gcd::Isa::supported().next().expect("the portable one at least");
    // SAFETY: the binding makes this from a string literal that ends in a zero.
    let flags = unsafe { CStr::from_ptr(gmp_mpfr_sys::gmp::CFLAGS) }.to_string_lossy();
    let target = flags.split(' ').find(|flag| flag.starts_with("-march=") || flag.starts_with("-mcpu="));
    let build = match (cfg!(feature = "own-gmp"), target) {
        (true, target) => format!("built with {}", target.unwrap_or(&flags)),
        (false, _) => "the portable build, which flatters the others".into(),
    };
    let version = [gmp_mpfr_sys::gmp::VERSION, gmp_mpfr_sys::gmp::VERSION_MINOR];
    format!(
        "{} with {isa}, one thread. GMP {}.{}, {build}.",
        processor.unwrap_or("A processor"),
        version[0],
        version[1]
    )
}

fn main() {
    let mut words: Vec<String> = env::args().skip(1).collect();
    let chart = words
        .iter()
        .position(|word| word == "--chart")
        .and_then(|at| words.drain(at..words.len().min(at + 2)).nth(1));
    let powers = match words.iter().map(|word| word.parse().ok()).collect::<Vec<_>>()[..] {
        [] => 6..=24,
        [Some(from), Some(to)] if from < to && to <= 30 => from..=to,
        _ => return eprintln!("usage: [--chart FILE] [FROM TO], for operands of 2^FROM to 2^TO bits"),
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the first pool");
    println!("{}", setting());

    let tables = [("gcd", Call::Gcd), ("xgcd", Call::Xgcd), ("modinv", Call::Inverse)].map(|(name, call)| {
        println!("\n{name}, as times GMP's speed\n{:>6}{:>14}", "bits", "GMP µs");
        let mut is_in = [true; LIBRARIES.len()];
        let row = |power| {
            let row = measure(call, power, &mut is_in);
            print!(
                "{:>6}{:>14.3}",
                format!("2^{power}"),
                1e6 * row.seconds[libraries::GMP].unwrap_or(f64::NAN)
            );
            for (index, library) in LIBRARIES.iter().enumerate().filter(|&(index, _)| index != libraries::GMP)
            {
                row.speed(index).into_iter().for_each(|speed| print!("  {} {speed:.2}", library.name));
            }
            println!();
            row
        };
        (name, powers.clone().map(row).collect())
    });
    if let Some(path) = chart {
        fs::write(path, chart::draw(&tables[..2], &setting())).expect("a writable chart file");
    }
}
