//! The limb methods, with leading zeros.
#![no_main]

use big_gcd_fuzz::{Entropy, answers, pair, with_engine};
use num_traits::Signed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_engine(&mut Entropy::from_bytes(bytes), |e, engine| {
        let padding = [e.below(20), e.below(3)];
        let (a, b) = pair(e);
        answers(&a.abs(), &b.abs()).check_limbs(engine, padding);
    });
});
