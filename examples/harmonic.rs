//! The sum of 1/n up to 5000, in `BigRational` and in `Ratio<Fast<BigInt>>`, both on num-bigint 0.4.

use big_gcd::Fast;
use num_bigint_04::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use std::time::{Duration, Instant};

fn harmonic<T: Integer + Clone + From<u32>>() -> (Ratio<T>, Duration) {
    let start = Instant::now();
    let sum = (1..=5000).map(|n| Ratio::new(T::one(), n.into())).sum();
    (sum, start.elapsed())
}

fn main() {
    let (plain, plain_time) = harmonic::<BigInt>();
    let (fast, fast_time) = harmonic::<Fast<BigInt>>();
    assert_eq!((plain.numer(), plain.denom()), (&fast.numer().0, &fast.denom().0));
    println!("BigRational          {plain_time:.1?}");
    println!(
        "Ratio<Fast<BigInt>>  {fast_time:.1?}, {:.1} times as fast",
        plain_time.div_duration_f64(fast_time)
    );
}
