//! Sequences of operations on `FastRatio`, beside `Ratio<BigInt>`.
#![no_main]

use big_gcd_fuzz::{Entropy, fractions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut e = Entropy::from_bytes(bytes);
    let (steps, most_bits) = (e.length(12), e.pick(&[8, 64, 64, 200, 200, 1500]));
    fractions::check_sequence(&mut e, steps, most_bits);
});
