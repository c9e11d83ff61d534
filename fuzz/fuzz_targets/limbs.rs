//! The limb methods, with leading zeros.
#![no_main]

use big_gcd_fuzz::{Entropy, answers, engines, pair};
use num_traits::Signed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut e = Entropy::from_bytes(bytes);
    let mut engine = engines::any(&mut e);
    let padding = [e.below(20), e.below(3)];
    let (a, b) = pair(&mut e);
    answers(&a.abs(), &b.abs()).check_limbs(&mut engine, padding);
});
