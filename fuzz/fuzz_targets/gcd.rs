//! `gcd` and `lcm`.
#![no_main]

use big_gcd_fuzz::{Entropy, answers, engines, pair};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut e = Entropy::from_bytes(bytes);
    let mut engine = engines::any(&mut e);
    let (a, b) = pair(&mut e);
    answers(&a, &b).check_gcd(&mut engine);
});
