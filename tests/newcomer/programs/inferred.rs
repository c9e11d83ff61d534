//! With one version of num-bigint on, a program need not name its `BigInt`.

use big_gcd::{Fast, FastRatio};
use num_rational::Ratio;
use num_traits::Signed;

pub fn fractions() -> String {
    let (made, read) = (FastRatio::new(1.into(), 2.into()), "1/2".parse::<FastRatio<_>>().unwrap());
    format!("{} {read} {}", made.numer().bits(), FastRatio::from_float(0.5).unwrap())
}

pub fn wrapped() -> String {
    format!("{} {}", -Fast(1.into()), Ratio::new(Fast(1.into()), Fast(2.into())).abs())
}
